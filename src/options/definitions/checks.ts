import { DAY, formatShortDuration, parseDuration } from "../../time.ts";
import { defineOption } from "../definition.ts";

export const CHECK_OPTIONS = {
  /** In milliseconds. */
  every: defineOption<number>({
    name: "every",
    description: "How often to check the feed, such as 2m, 90s or 1h",
    example: "2m",
    maxLength: 100,
    suggestions: ["2m", "15m", "1h", "auto"],
    parse(text, { settings }) {
      if (/^auto$/i.test(text)) return { value: undefined };
      const ms = parseDuration(text);
      if (ms === null) return { error: "It must be a number with s, m, h or d after it, or auto." };
      if (ms < settings.POLL_INTERVAL_MIN) {
        const least = formatShortDuration(settings.POLL_INTERVAL_MIN);
        return { error: `It must be at least ${least}. Whoever runs the bot can lower POLL_INTERVAL_MIN.` };
      }
      return ms > DAY ? { error: "It must be at most 1d. To get posts less often, use a digest." } : { value: ms };
    },
    format: formatShortDuration,
    describe: (ms) => [`checked every ${formatShortDuration(ms)}`],
    cleared: "checked on the usual schedule",
    field: {
      section: "Checks",
      label: "Check the feed every",
      hint: "Such as 2m, 90s or 1h. Leave it empty for the usual schedule.",
    },
  }),
};
