import type { IncomingResponse } from "../body/download.ts";
import type { Deadline } from "../deadline.ts";

/** An open connection to one origin. */
export interface Connection {
  /** Whether it carries several requests at once, as HTTP/2 does. */
  readonly multiplexed: boolean;
  /** A GET, or with `content` a POST. `target` is a path, or for a proxy a whole URL. `headers` include `host`. */
  send(
    target: string,
    headers: Record<string, string>,
    deadline: Deadline,
    content?: string,
  ): Promise<IncomingResponse>;
  /** Resolves when the connection has finished with its last response, and may be asked `isUsable`. */
  settled(): Promise<void>;
  isUsable(): boolean;
  destroy(): void;
}
