// Progressive enhancement: every page works without this script, which only saves page loads.
import { interceptForms } from "./actions.ts";
import { enhance } from "./enhance.ts";
import { openHeadlinesInPlace } from "./headlines.ts";
import { listenToKeys } from "./keys.ts";
import { revealCurrentRow } from "./menu.ts";
import { watchPlayers } from "./player.ts";
import { loadOnScroll } from "./scroll.ts";
import { markWhileReading } from "./unread.ts";

enhance(document.body);
loadOnScroll();
interceptForms();
listenToKeys();
revealCurrentRow();
markWhileReading();
watchPlayers();
openHeadlinesInPlace();
