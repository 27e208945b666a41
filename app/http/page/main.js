// Every view shows the desk, and every control changes it.

import { setUpAnswers } from "./answers/index.js";
import { setUpChartView } from "./chart/index.js";
import { restoreDesk, watch } from "./common/desk.js";
import { showOutcome } from "./changes/outcome.js";
import { showPending } from "./changes/pending_bar.js";
import { showToolbar } from "./changes/toolbar.js";
import { setUpChoosing, showFiles } from "./orders/choosing.js";
import { setUpFileOptions, showFileOptions } from "./orders/file_options.js";
import { setUpFolding, showFolding } from "./orders/folding.js";
import { showMapping } from "./orders/mapping.js";
import { setUpMethod, showMethod } from "./orders/method.js";
import { resumeReading } from "./orders/opening.js";
import { setUpSummary, showSummary } from "./orders/summary.js";
import { showFigures } from "./plan/figures.js";
import { showMethods } from "./plan/methods.js";
import { setUpOrderTable } from "./plan/order_table.js";
import { resumeRun, setUpPlanning } from "./plan/planning.js";
import { stopIfOrdersAreGone } from "./plan/solving.js";
import { setUpTabs, showTabs } from "./plan/tabs.js";
import { keepOwnPlant } from "./plant/keeping.js";
import { showNotes } from "./plant/notes.js";

setUpChoosing();
setUpFolding();
setUpFileOptions();
setUpSummary();
setUpMethod();
setUpPlanning();
setUpOrderTable();
setUpTabs();
setUpChartView();
setUpAnswers();

watch(stopIfOrdersAreGone, keepOwnPlant, showFolding, showFiles, showFileOptions, showMapping, showSummary, showMethod, showNotes);
watch(showMethods, showFigures, showOutcome, showTabs, showToolbar, showPending);

await restoreDesk();
resumeReading();
resumeRun();
