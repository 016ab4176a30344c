// How Slack reaches the bot: by its Socket Mode connection, or by signed requests once it has a public address.
import { createHmac } from "node:crypto";
import type { Server } from "node:http";
import { WebSocketServer } from "ws";
import { EVENTS, PATHS } from "../../../adapters/slack/manifest.ts";
import { until } from "../../until.ts";
import { OAUTH_APP } from "./web.ts";
import type { Content, World } from "./world.ts";

type Kind = "slash_commands" | "interactive" | "events_api";

export class Link {
  publicUrl: string | undefined;
  deadlineMs = 3000;
  readonly acknowledgements: number[] = [];
  #world: World;
  #sockets: WebSocketServer;
  #acks = new Map<string, (payload: object) => void>();
  #lastEvent: object = {};

  constructor(world: World, server: Server) {
    this.#world = world;
    this.#sockets = new WebSocketServer({ noServer: true });
    server.on("upgrade", (request, stream, head) =>
      this.#sockets.handleUpgrade(request, stream, head, (socket) => {
        socket.on("error", () => socket.terminate());
        socket.on("message", (data) => {
          const { envelope_id, payload = {} } = JSON.parse(String(data));
          this.#acks.get(envelope_id)?.(payload);
        });
        socket.send(JSON.stringify({ type: "hello" }));
        this.#sockets.emit("replaced");
      }),
    );
  }

  connected(): boolean {
    return this.publicUrl !== undefined || this.#sockets.clients.size > 0;
  }

  cut(): void {
    for (const socket of this.#sockets.clients) socket.terminate();
  }

  /** Warns each socket, which stays in use until the bot has opened another. */
  askToReconnect(): void {
    const notice = JSON.stringify({ type: "disconnect", reason: "warning" });
    for (const socket of this.#sockets.clients) {
      socket.send(notice);
      this.#sockets.once("replaced", () => socket.close());
    }
  }

  /** Resolves once the bot has acknowledged it, with the view that is to replace a submitted form. */
  async deliver(kind: Kind, payload: any): Promise<Content | undefined> {
    await until("the bot to connect to Slack", () => this.connected());
    const sentAt = performance.now();
    const ack = this.publicUrl ? this.#post(kind, payload) : this.#push(kind, payload);
    const late = setTimeout(
      () => this.#world.violations.push(`${kind} not acknowledged in time`),
      this.deadlineMs,
    ).unref();
    const answer: any = await ack.finally(() => clearTimeout(late));
    this.acknowledgements.push(performance.now() - sentAt);
    if (payload.type === "view_submission" && answer.response_action === "update") return answer.view;
    if (Object.keys(answer).length > 0) this.#world.violations.push("an acknowledgement that shows something");
    return undefined;
  }

  /** Only what the manifest subscribes to is sent. */
  async emit(team: string, event: { type: string; [field: string]: unknown }): Promise<void> {
    if (!(EVENTS as readonly string[]).includes(event.type)) return;
    this.#lastEvent = {
      type: "event_callback",
      team_id: team,
      event_id: this.#world.newId("Ev"),
      event: { ...event, event_ts: this.#world.newTs() },
      authorizations: [{ team_id: team, enterprise_id: null, user_id: this.#world.team(team).botUser, is_bot: true }],
    };
    await this.redeliver();
  }

  async redeliver(): Promise<void> {
    await this.deliver("events_api", this.#lastEvent);
  }

  #push(type: Kind, payload: object): Promise<object> {
    const envelope_id = this.#world.newId("envelope-");
    const socket = [...this.#sockets.clients].at(-1)!;
    return new Promise((resolve) => {
      const lost = (): void => resolve({});
      socket.once("close", lost).setMaxListeners(0);
      this.#acks.set(envelope_id, (answer) => {
        socket.off("close", lost);
        this.#acks.delete(envelope_id);
        resolve(answer);
      });
      socket.send(JSON.stringify({ type, envelope_id, payload }));
    });
  }

  async #post(kind: Kind, payload: any): Promise<object> {
    const json = JSON.stringify(payload);
    const body =
      kind === "events_api" ? json : String(new URLSearchParams(kind === "interactive" ? { payload: json } : payload));
    const timestamp = String(Math.floor(Date.now() / 1000));
    const signature = createHmac("sha256", OAUTH_APP.signingSecret).update(`v0:${timestamp}:${body}`).digest("hex");
    const response = await fetch(this.publicUrl + PATHS.events, {
      method: "POST",
      headers: {
        "content-type": kind === "events_api" ? "application/json" : "application/x-www-form-urlencoded",
        "x-slack-request-timestamp": timestamp,
        "x-slack-signature": `v0=${signature}`,
      },
      body,
    });
    if (!response.ok) throw new Error(`The bot answered ${kind} with HTTP ${response.status}`);
    return JSON.parse((await response.text()) || "{}");
  }
}
