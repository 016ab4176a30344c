import type { Caller, Reply } from "../../../src/chat/bot.ts";
import { controlId } from "../../../src/chat/control-id.ts";
import { type Block, type Span, say, type Text } from "../../../src/chat/message.ts";
import type { Core } from "../../../src/core.ts";
import { withText } from "../../../src/library/saves.ts";
import { mailArticle } from "../../../src/mail/queue.ts";
import { mailSettingsOf } from "../../../src/people/mail-settings.ts";
import { findPerson, registerPerson } from "../../../src/people/people.ts";
import { parseEmail, removeEmail, sendEmailCode, verifyEmail } from "../../../src/profile/email.ts";
import { CODE_MINUTES } from "../../../src/profile/one-time-codes.ts";
import { setWeeklyMail } from "../../../src/profile/weekly-mail-job.ts";
import { pluralize } from "../../../src/text/plural.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { type Action, answer, type Command, Refusal } from "../../command.ts";
import { findTarget } from "../article/target.ts";
import { button } from "../list/view.ts";
import { rateLimitRefusal, row, titleSpan } from "../message-parts.ts";

const EXAMPLE = "address:you@example.com";
const EMAIL_COMMAND: Span = { kind: "command", name: "feedkeep email", args: EXAMPLE };
const ENTER_CODE = row(button("Enter code", "mail-code", "", null));

function requireMail({ settings }: Core): void {
  if (!settings.SMTP_URL) {
    throw new Refusal("This Feedkeep sends no mail. Whoever runs it can turn that on with SMTP_URL and MAIL_FROM.");
  }
}

async function showMailSettings({ store }: Core, personId: number, ...notice: Text[]): Promise<Reply> {
  const { email, weeklyAt } = await mailSettingsOf(store.db, personId);
  if (!email) {
    return {
      kind: "update",
      message: say(...notice, ["To get articles by mail, give me your address: ", EMAIL_COMMAND]),
    };
  }
  const weekly: Text = weeklyAt
    ? ["Your next weekly mail of unread saves comes ", { kind: "time", at: weeklyAt, style: "relative" }, "."]
    : "You can also get a weekly mail of your unread saves.";
  const blocks: Block[] = [
    ...say(...notice, ["Email, under More, sends the whole article to ", { kind: "strong", text: email }, "."], weekly)
      .blocks,
    ...row(
      weeklyAt ? button("Stop weekly mail", "weekly", "off", null) : button("Start weekly mail", "weekly", "on", null),
      button("Remove address", "mail-off", "", null),
    ),
  ];
  return { kind: "update", message: { blocks } };
}

async function askForCode(core: Core, caller: Caller, typed: string): Promise<Reply> {
  const address = parseEmail(typed);
  if (!address) throw new Refusal([`“${truncate(typed, 80)}” is not one e-mail address. For example: `, EMAIL_COMMAND]);
  const personId = await registerPerson(core.store, caller.account, Date.now());
  if ((await mailSettingsOf(core.store.db, personId)).email === address) return showMailSettings(core, personId);
  const result = await sendEmailCode(core.store, personId, caller.account, address, Date.now());
  if (result.kind === "wait")
    throw rateLimitRefusal(
      "Several codes were asked for lately; the newest still works until it expires.",
      result.until,
    );
  const { blocks } = say([
    "I'm mailing a six-digit code to ",
    { kind: "strong", text: address },
    `. Enter it within ${CODE_MINUTES.email} minutes. If you don't see it, look in your spam folder.`,
  ]);
  return { kind: "message", message: { blocks: [...blocks, ...ENTER_CODE] } };
}

async function enterCode(core: Core, caller: Caller, typed: string): Promise<Reply> {
  const personId = await findPerson(core.store.db, caller.account);
  const result = await verifyEmail(core.store, personId, typed, Date.now());
  if (result.kind === "verified") return showMailSettings(core, personId, "✓ Your address is verified.");
  if (result.kind === "none")
    throw new Refusal(["That code has expired or is used up. Ask for a new one: ", EMAIL_COMMAND]);
  if (result.triesLeft === 0)
    throw new Refusal(["That is not the code, and it was the last try. Ask for a new one: ", EMAIL_COMMAND]);
  const { blocks } = say(`That is not the code. You have ${pluralize(result.triesLeft, "try", "tries")} left.`);
  return { kind: "update", message: { blocks: [...blocks, ...ENTER_CODE] } };
}

export const emailCommand: Command = {
  name: "feedkeep email",
  description: "Get articles and a weekly reminder by e-mail",
  example: EXAMPLE,
  options: [
    { name: "address", description: "Your e-mail address, which gets a code", kind: "text" },
    { name: "code", description: "The code from that mail", kind: "text" },
  ],
  async run({ caller, values: { address, code } }, core) {
    requireMail(core);
    // Typed without a name, a code arrives as the first option.
    const typedCode = code || (/^[\d\s-]+$/.test(address ?? "") && address);
    if (typedCode) return enterCode(core, caller, typedCode);
    // Whoever types “off” gets the settings, whose buttons stop the mail.
    if (address && !/^(?:off|none|stop|remove)$/i.test(address)) return askForCode(core, caller, address);
    return showMailSettings(core, await findPerson(core.store.db, caller.account));
  },
};

export const emailActions: Action[] = [
  {
    name: "email",
    async run({ caller, args }, core) {
      requireMail(core);
      const { store } = core;
      const { personId, save, article: given } = await findTarget(store.db, caller, args[0]);
      const article = save ? await withText(store.db, save) : given;
      const fetch = save?.fetching ?? true;
      const result = await mailArticle(store, personId, article, fetch, Date.now());
      if (result.kind === "wait") throw rateLimitRefusal("You have had many articles mailed this hour.", result.until);
      if (result.kind === "no-address")
        throw new Refusal(["First give me your address, then press Email again: ", EMAIL_COMMAND]);
      const state = result.kind === "queued" ? "is on its way to" : "is already on its way to";
      return answer(["✉️ ", titleSpan(article), ` ${state} ${result.to}.`]);
    },
  },
  {
    name: "mail-code",
    opensForm: true,
    run: async () => ({
      kind: "form",
      form: {
        id: controlId("mail-verify"),
        title: "Verify your address",
        submit: "Verify",
        fields: [{ kind: "text", name: "code", label: "The code from the mail", required: true, maxLength: 20 }],
      },
    }),
  },
  { name: "mail-verify", run: ({ caller, values }, core) => enterCode(core, caller, values.code ?? "") },
  {
    name: "weekly",
    async run({ caller, args }, core) {
      const wanted = args[0] === "on";
      const personId = await findPerson(core.store.db, caller.account);
      await setWeeklyMail(core.store, personId, wanted, Date.now());
      return showMailSettings(core, personId, ...(wanted ? [] : ["The weekly mail is stopped."]));
    },
  },
  {
    name: "mail-off",
    async run({ caller }, core) {
      const personId = await findPerson(core.store.db, caller.account);
      await removeEmail(core.store, personId);
      return showMailSettings(core, personId, "Your address is removed, and no more mail goes to it.");
    },
  },
];
