// The page of one record.
import "../../css/record.css";
import { byId, pageData } from "../lib/dom.js";
import { drawPlots } from "../plots/index.js";

drawPlots(byId("plots"), pageData("plot-data"));

const trial = document.getElementById("trial");
const edit = async () => (await import("../record/layer-editor.js")).editLayers(byId("layers"), pageData("trial-data"));
trial?.addEventListener("toggle", edit, { once: true });
