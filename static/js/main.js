// Loads the modules that the pages share. The server calculates, checks and renders, so they only
// carry edits to it and draw charts.

import "./cards.js";
import "./cells.js";
import "./charts.js";
import "./downloads.js";
import "./drafts.js";
import "./forms.js";
import "./grid.js";
import "./imports.js";
import "./lists.js";
import "./menus.js";
import "./page.js";
import "./selection.js";
import "./times.js";
