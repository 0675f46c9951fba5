import type { LucideIcon } from 'lucide-react';
import type { FunctionComponent } from 'react';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import type { Tab, TabKind, TabOfKind } from '../../../shared/contract/tabs/kinds';

export interface TabProps<Shown extends Tab = Tab> {
  tab: Shown;
  connection: ConnectionInfo;
}

/** How a tab looks in the strip of tabs. */
export interface TabAppearance {
  label: string;
  icon: LucideIcon;
  /** This is drawn after the label, to tell tabs of one name apart. */
  hint?: string;
  /** Without a tooltip, the label is used. */
  tooltip?: string;
}

/** How the window draws one kind of tab. What such a tab saves is its schema, in shared/contract/tabs/. */
export interface TabKindDefinition<Shown extends Tab = Tab> {
  kind: Shown['kind'];
  View: FunctionComponent<TabProps<Shown>>;
  appearance: (tab: Shown, connectionName: string) => TabAppearance;
  /** A tab with unsaved changes is marked, and asks before it closes. */
  unsavedChanges?: {
    exist: (tab: Shown) => boolean;
    subscribe: (tab: Shown, listener: () => void) => () => void;
  };
}

/** Some kinds of tab have pages, such as Documents and Indexes, and any feature can add one. */
export type TabWithPages = Extract<Tab, { page: string }>;
export type PageOf<Kind extends TabKind> = Extract<TabWithPages, { kind: Kind }>['page'];

/** A view has either loaded all that it shows, or failed to. */
export interface LoadOutcome {
  failure?: string;
}

export interface PageDefinition<Shown extends TabWithPages = TabWithPages> {
  page: Shown['page'];
  label: string;
  order: number;
  View: FunctionComponent<TabProps<Shown>>;
  /** Unless this returns true, an offer to connect replaces the page while its connection is closed. */
  worksOffline?: (tab: Shown) => boolean;
  /** `sextant --screenshot` waits for as long as this returns undefined. */
  loadOutcome?: (tab: Shown) => LoadOutcome | undefined;
  kind: Shown['kind'];
}

// The registry holds all kinds in one list. The two casts are safe, because a definition is only looked up by a tab's kind.

export function defineTabKind<Kind extends TabKind>(
  kind: Kind,
  definition: Omit<TabKindDefinition<TabOfKind<Kind>>, 'kind'>,
): TabKindDefinition {
  return { ...definition, kind } as unknown as TabKindDefinition;
}

export function definePage<Kind extends TabWithPages['kind']>(
  kind: Kind,
  definition: Omit<PageDefinition<Extract<TabWithPages, { kind: Kind }>>, 'kind'>,
): PageDefinition {
  return { ...definition, kind } as unknown as PageDefinition;
}
