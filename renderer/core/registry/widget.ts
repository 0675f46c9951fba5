import type { FunctionComponent } from 'react';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import type { ErrorData } from '../../../shared/errors';
import type { Target } from '../../../shared/query/target';

/** A slot is a place in the window where features can draw. This lists each slot with the props of its widgets. */
export interface SlotProps {
  sidebar: object;
  /** This fills the window while no tab is open. */
  emptyWorkspace: object;
  /** Both ends of the status bar are given the connection of the tab in front, or else any open one. */
  statusBarLeft: { connection?: ConnectionInfo };
  statusBarRight: { connection?: ConnectionInfo };
  /** This is above the content of every tab. */
  tabBanner: { connection: ConnectionInfo };
  /** This is beside the collection's name, at the top of its tab. */
  collectionHeader: { connection: ConnectionInfo; target: Target };
  /** This is beside the buttons that run a query and a pipeline. */
  queryTools: { tab: CollectionTab };
  /** This is at the end of the bar above a query's results. */
  resultTools: { tab: CollectionTab };
  /** This stands where data would be when a connection has failed. */
  connectionFailure: { connection: ConnectionInfo; error: ErrorData };
}

export type SlotName = keyof SlotProps;

export type Widget<Name extends SlotName = SlotName> = {
  [One in Name]: { slot: One; order: number; View: FunctionComponent<SlotProps[One]> };
}[Name];
