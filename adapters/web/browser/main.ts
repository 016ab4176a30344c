// Every page works without this. It only saves loading a new one.
import { sendInPlace } from "./actions.ts";
import { listenToKeys } from "./keys.ts";
import { polish } from "./polish.ts";
import { loadOnScroll } from "./scroll.ts";

polish(document.body);
loadOnScroll();
sendInPlace();
listenToKeys();
