// The page of one record.
import "../../css/record.css";
import { byId, pageData } from "../lib/dom.js";
import { drawPlots } from "../plots/index.js";

drawPlots(byId("plots"), pageData("plot-data"));
