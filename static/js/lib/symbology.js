// How the themes look. The server draws from the same file; themes/symbology describes it.
import declared from "../../../themes/symbology/declared.json" with { type: "json" };

export const SYMBOLOGY = declared;
