import { announce, errorNotice } from "./load.ts";

const UNPLAYABLE = "This episode could not be played here. Try the link to its file.";

/** Plays one episode at a time, and says when one cannot be played. Media events do not bubble, so they are captured. */
export function watchPlayers(): void {
  const listen = (type: string, handle: (player: HTMLMediaElement) => void): void =>
    document.addEventListener(type, ({ target }) => target instanceof HTMLMediaElement && handle(target), true);

  listen("play", (player) => {
    for (const other of document.querySelectorAll<HTMLMediaElement>("audio, video"))
      if (other !== player) other.pause();
    // A closed headline goes on showing a player that has this class.
    player.parentElement?.classList.add("started");
  });
  listen("error", (player) => {
    player.parentElement?.querySelector(".problem")?.remove();
    player.after(Object.assign(errorNotice(UNPLAYABLE), { className: "problem" }));
    announce(UNPLAYABLE);
  });
}
