import type { ReactNode } from 'react';
import { PageTabs } from '../../ui/PageTabs';
import { ConnectionDot, NotConnected } from '../connections/connection-status';
import { isOpen } from '../connections/connection-store';
import { pagesOf, shownPageOf } from '../registry/registry';
import type { TabProps, TabWithPages } from '../registry/tab-kind';
import { updateTab } from './tab-store';

interface Props extends TabProps<TabWithPages> {
  /** This is the accessible name of the row of pages. */
  label: string;
  /** This follows the connection's name, and says what the tab shows. */
  placeName?: string;
  /** These controls are drawn after the place's name. */
  children?: ReactNode;
}

export function showPage<Shown extends TabWithPages>(tab: Shown, page: Shown['page']): void {
  updateTab(tab, { page } as Partial<Shown>);
}

/** Draws a tab whose pages features have registered. */
export function RegisteredPages({ tab, connection, label, placeName, children }: Props): ReactNode {
  const { View, worksOffline } = shownPageOf(tab);
  const header = (
    <span className="row muted small">
      <ConnectionDot connection={connection} />
      <span className="clip">{placeName ? `${connection.name} › ${placeName}` : connection.name}</span>
      {children}
    </span>
  );
  return (
    <PageTabs
      label={label}
      value={tab.page}
      pages={pagesOf(tab.kind).map((page) => ({ value: page.page, label: page.label }))}
      onChange={(page) => showPage(tab, page)}
      aside={header}
    >
      {isOpen(connection) || worksOffline?.(tab) ? (
        <View tab={tab} connection={connection} />
      ) : (
        <NotConnected connection={connection} />
      )}
    </PageTabs>
  );
}
