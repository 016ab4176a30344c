import type { SendFault } from "../chat.ts";
import { type Call, NO_ANSWER, Refusal } from "./http.ts";

/** Besides those of both platforms, any error that Discord has a code for. */
export type DiscordFault = SendFault | "global-rate-limit" | "late" | { status: number; code: number };

export class Faults {
  readonly #coming = new Map<string, DiscordFault[]>();
  readonly #attempts = new Map<string, number[]>();

  readonly #late = new Map<string, () => object>();

  /** Stores the message whose send met the fault `late`. */
  land(channelId: string): void {
    this.#late.get(channelId)!();
  }

  add(channelId: string, faults: DiscordFault[]): void {
    this.#coming.set(channelId, [...(this.#coming.get(channelId) ?? []), ...faults]);
  }

  attempts(channelId: string): number[] {
    return this.#attempts.get(channelId) ?? [];
  }

  /** Runs one send to a channel, under the next fault that is due there. */
  around(channelId: string, { response }: Call, store: () => object): unknown {
    this.#attempts.set(channelId, [...this.attempts(channelId), Date.now()]);
    const fault = this.#coming.get(channelId)?.shift();
    if (typeof fault === "object") throw new Refusal(fault.status, fault.code, "A fault that a test asked for");
    if (fault === "rate-limit" || fault === "global-rate-limit") {
      const scope = fault === "rate-limit" ? {} : { "x-ratelimit-global": "true" };
      throw new Refusal(429, 0, "You are being rate limited.", { "retry-after": "1", ...scope } as Record<
        string,
        string
      >);
    }
    if (fault === "late") {
      this.#late.set(channelId, store);
      throw new Refusal(504, 0, "Gateway Timeout");
    }
    if (fault === "bad-image")
      throw new Refusal(400, 50035, "Invalid Form Body\nembeds[0].image.url: Not a well formed URL.");
    if (fault === "refuse") throw new Refusal(400, 200_000, "Message was blocked by automatic moderation");

    const stored = fault === "500" || fault === "hang" ? null : store();
    if (fault === "500" || fault === "stored-500") throw new Refusal(500, 0, "500: Internal Server Error");
    if (fault === "stored-reset") response.socket?.resetAndDestroy();
    if (fault === "stored-close") response.socket?.destroy();
    return fault ? NO_ANSWER : stored;
  }
}
