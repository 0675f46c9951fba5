import { Activity, Database, History, Network, Table2, Workflow, X, type LucideIcon } from 'lucide-react';
import { useEffect, useRef, type KeyboardEvent, type ReactNode } from 'react';
import type { Tab } from '../../shared/contract/tabs/kinds';
import { namespaceOf } from '../../shared/query/target';
import { clip } from '../../shared/syntax/preview';
import { useConnection } from '../core/connections/connection-store';
import { ProtectionBadge } from '../core/connections/ProtectionBadge';
import { activateTab, connectionOf, stepTab, useWorkspace } from '../core/tabs/tab-store';
import { useUnsaved } from '../features/documents/unsaved-edits';
import { isDialogOpen } from '../ui/Dialog';
import { isDelete, shortcutLabel } from '../ui/keys';
import { ContextMenu } from '../ui/Menu';
import { closeTab, closeTabsAsking } from './close-tabs';

const HINT_CHARS = 40;

function faceOf(tab: Tab, connectionName: string): { label: string; icon: LucideIcon } {
  switch (tab.kind) {
    case 'collection':
      return { label: tab.title ?? tab.target.collection, icon: tab.page === 'pipeline' ? Workflow : Table2 };
    case 'database':
      return { label: tab.database, icon: Database };
    case 'server':
      return { label: `${connectionName} ${tab.page}`, icon: Activity };
    case 'cluster':
      return { label: `${connectionName} cluster`, icon: Network };
    case 'history':
      return { label: `${connectionName} history`, icon: History };
  }
}

function TabHandle({ tab, active }: { tab: Tab; active: boolean }): ReactNode {
  const connection = useConnection(connectionOf(tab));
  const element = useRef<HTMLDivElement>(null);
  const { edits, texts } = useUnsaved(tab.id);
  const unsaved = edits.size + texts.size > 0;
  const shown = tab.kind === 'collection' ? tab : undefined;
  const { label, icon: Icon } = faceOf(tab, connection?.name ?? '');
  // Tells tabs on one collection apart.
  const hint = shown?.page === 'documents' && !shown.title && clip(shown.applied.filter.trim(), HINT_CHARS);

  useEffect(() => {
    const handle = element.current;
    if (!active || !handle) return;
    if (handle.parentElement?.contains(document.activeElement)) handle.focus();
    const observer = new ResizeObserver(() => handle.scrollIntoView({ inline: 'nearest', block: 'nearest' }));
    observer.observe(handle.parentElement ?? handle);
    return () => observer.disconnect();
  }, [active]);

  const close = {
    label: 'Close',
    shortcut: active ? shortcutLabel('W') : undefined,
    run: (): void => closeTab(tab.id),
  };
  const closeOthers = { label: 'Close the others', run: (): void => closeTabsAsking(({ id }) => id !== tab.id) };
  return (
    <ContextMenu actions={() => [[close, closeOthers]]}>
      <div
        ref={element}
        role="tab"
        className="tab"
        style={{ color: `var(--${connection?.color ?? 'gray'})` }}
        title={shown ? `${connection?.name} › ${namespaceOf(shown.target)}` : label}
        aria-description={unsaved ? 'unsaved changes' : undefined}
        aria-label={label}
        aria-selected={active}
        tabIndex={active ? 0 : -1}
        onClick={() => activateTab(tab.id)}
        onAuxClick={({ button }) => button === 1 && close.run()}
      >
        <Icon />
        <span className="clip">{label}</span>
        {hint && <span className="clip mono tab-hint">{hint}</span>}
        {connection && <ProtectionBadge short policy={connection.policy} />}
        {unsaved && <i className="dot waiting" title="Unsaved changes" />}
        <span
          className="tab-close"
          title="Close"
          onClick={(event) => {
            event.stopPropagation();
            close.run();
          }}
        >
          <X />
        </span>
      </div>
    </ContextMenu>
  );
}

export function TabStrip(): ReactNode {
  const { tabs, activeId } = useWorkspace();
  if (tabs.length === 0) return null;
  const onKeyDown = (event: KeyboardEvent): void => {
    const { key, currentTarget, target } = event;
    if (!currentTarget.contains(target as Node)) return;
    if (key === 'ArrowRight' || key === 'ArrowLeft') stepTab(key === 'ArrowRight' ? 1 : -1);
    else if (isDelete(event) && activeId) {
      closeTab(activeId);
      requestAnimationFrame(
        () => isDialogOpen() || currentTarget.querySelector<HTMLElement>('[aria-selected=true]')?.focus(),
      );
    }
  };
  return (
    <div
      className="tab-strip"
      role="tablist"
      aria-label="Open tabs"
      onKeyDown={onKeyDown}
      onWheel={({ currentTarget, deltaY }) => currentTarget.scrollBy(deltaY, 0)}
    >
      {tabs.map((tab) => (
        <TabHandle key={tab.id} tab={tab} active={tab.id === activeId} />
      ))}
    </div>
  );
}
