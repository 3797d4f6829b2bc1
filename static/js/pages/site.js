// What every page loads.
import "../../css/site.css";
