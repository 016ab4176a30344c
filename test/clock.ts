// The clock of this process, which a bot and the fakes share. A test that sets it must reset it for the next file.
const RealDate = Date;

export const MINUTE = 60_000;
export const DAY = 24 * 60 * MINUTE;

/** From `time`, this process's clock runs at the usual speed. Timers are left alone. */
export function setClock(time: number): void {
  const offset = time - RealDate.now();
  const now = (): number => RealDate.now() + offset;
  globalThis.Date = new Proxy(RealDate, {
    construct: (_, args) => Reflect.construct(RealDate, args.length > 0 ? args : [now()]),
    get: (_, key) => (key === "now" ? now : Reflect.get(RealDate, key)),
  });
}

export function resetClock(): void {
  globalThis.Date = RealDate;
}
