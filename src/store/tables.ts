import type { Kysely } from "kysely";
import type { PagesTable } from "./tables/articles.ts";
import type { ChannelsTable } from "./tables/channels.ts";
import type { BodiesTable, EntriesTable, FeedsTable, SeenTable, SkippedTable } from "./tables/feeds.ts";
import type { FollowsTable, FormerFeedsTable } from "./tables/follows.ts";
import type { IconsTable } from "./tables/icons.ts";
import type { PublicLinksTable, ReactionsTable, SavesTable, TagsTable, TextsTable } from "./tables/library.ts";
import type { MailsTable } from "./tables/mail.ts";
import type { AccountsTable, PeopleTable, VisitsTable } from "./tables/people.ts";
import type { DuplicateMessagesTable, HeldReactionsTable, PostsTable, PostTasksTable } from "./tables/posts.ts";
import type { CodesTable, ProviderAccountsTable, SignInsTable, UsedStatesTable } from "./tables/profile.ts";
import type { ControlStatesTable, InstallationsTable, WaitsTable } from "./tables/store.ts";
import type { MarksTable, ReadersTable, WatermarksTable } from "./tables/unread.ts";
import type { SubscriptionsTable } from "./tables/websub.ts";

/** The newest schema. Each file in `tables/` is named after the folder of `src/` that alone writes its tables. */
export interface Tables {
  waits: WaitsTable;
  memos: ControlStatesTable;
  installations: InstallationsTable;
  feeds: FeedsTable;
  entries: EntriesTable;
  bodies: BodiesTable;
  seen: SeenTable;
  skipped: SkippedTable;
  channels: ChannelsTable;
  people: PeopleTable;
  accounts: AccountsTable;
  visits: VisitsTable;
  pages: PagesTable;
  icons: IconsTable;
  posts: PostsTable;
  chores: PostTasksTable;
  spares: DuplicateMessagesTable;
  heldReactions: HeldReactionsTable;
  follows: FollowsTable;
  formerFeeds: FormerFeedsTable;
  mails: MailsTable;
  readers: ReadersTable;
  watermarks: WatermarksTable;
  marks: MarksTable;
  saves: SavesTable;
  texts: TextsTable;
  tags: TagsTable;
  reactions: ReactionsTable;
  publicLinks: PublicLinksTable;
  codes: CodesTable;
  signIns: SignInsTable;
  providerAccounts: ProviderAccountsTable;
  usedStates: UsedStatesTable;
  subscriptions: SubscriptionsTable;
}

/** The database, or a transaction on it. */
export type Db = Kysely<Tables>;
