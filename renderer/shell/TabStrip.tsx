import { Network, Table2, Workflow, X } from 'lucide-react';
import { useEffect, useRef, type KeyboardEvent, type ReactNode } from 'react';
import type { Tab } from '../../shared/contract/workspace';
import { namespaceOf } from '../../shared/query/target';
import { clip } from '../../shared/syntax/preview';
import { useConnection } from '../connections/store';
import { ContextMenu, MODIFIER } from '../ui/Menu';
import { activateTab, closeTab, closeTabs, connectionOf, stepTab, useWorkspace } from '../workspace/store';

const HINT_CHARS = 40;

function TabHandle({ tab, active }: { tab: Tab; active: boolean }): ReactNode {
  const connection = useConnection(connectionOf(tab));
  const element = useRef<HTMLDivElement>(null);
  const cluster = tab.kind === 'cluster';
  const label = cluster ? `${connection?.name} cluster` : (tab.title ?? tab.target.collection);
  const Icon = cluster ? Network : tab.page === 'pipeline' ? Workflow : Table2;
  // Tells tabs on one collection apart.
  const hint = !cluster && !tab.title && tab.page === 'documents' && clip(tab.applied.filter.trim(), HINT_CHARS);

  useEffect(() => {
    const handle = element.current;
    if (!active || !handle) return;
    if (handle.parentElement?.contains(document.activeElement)) handle.focus();
    const observer = new ResizeObserver(() => handle.scrollIntoView({ inline: 'nearest', block: 'nearest' }));
    observer.observe(handle.parentElement ?? handle);
    return () => observer.disconnect();
  }, [active]);

  const close = { label: 'Close', shortcut: `${MODIFIER}W`, run: (): void => closeTab(tab.id) };
  const closeOthers = { label: 'Close the others', run: (): void => closeTabs(({ id }) => id !== tab.id) };
  return (
    <ContextMenu actions={() => [[close, closeOthers]]}>
      <div
        ref={element}
        role="tab"
        className="tab"
        style={{ color: `var(--${connection?.color ?? 'gray'})` }}
        title={cluster ? label : `${connection?.name} › ${namespaceOf(tab.target)}`}
        aria-label={label}
        aria-selected={active}
        tabIndex={active ? 0 : -1}
        onClick={() => activateTab(tab.id)}
        onAuxClick={({ button }) => button === 1 && close.run()}
      >
        <Icon />
        <span className="clip">{label}</span>
        {hint && <span className="clip mono tab-hint">{hint}</span>}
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
  const onKeyDown = ({ key, currentTarget, target }: KeyboardEvent): void => {
    if (!currentTarget.contains(target as Node)) return;
    if (key === 'ArrowRight' || key === 'ArrowLeft') stepTab(key === 'ArrowRight' ? 1 : -1);
    else if (key === 'Delete' && activeId) closeTab(activeId);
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
