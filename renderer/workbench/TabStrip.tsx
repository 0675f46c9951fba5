import { X } from 'lucide-react';
import { useCallback, useEffect, useRef, useSyncExternalStore, type KeyboardEvent, type ReactNode } from 'react';
import type { Tab } from '../../shared/contract/tabs/kinds';
import { useConnection } from '../core/connections/connection-store';
import { ProtectionBadge } from '../core/connections/ProtectionBadge';
import { tabKindOf } from '../core/registry/registry';
import { activateTab, connectionOf, stepTab, useWorkspace } from '../core/tabs/tab-store';
import { isDialogOpen } from '../ui/Dialog';
import { isDelete, shortcutLabel } from '../ui/keys';
import { ContextMenu } from '../ui/Menu';
import { closeTab, closeTabsAsking, hasUnsavedChanges } from './close-tabs';

function useHasUnsavedChanges(tab: Tab): boolean {
  const subscribe = useCallback(
    (listener: () => void) => tabKindOf(tab).unsavedChanges?.subscribe(tab, listener) ?? ((): void => undefined),
    [tab],
  );
  return useSyncExternalStore(subscribe, () => hasUnsavedChanges(tab));
}

function TabHandle({ tab, active }: { tab: Tab; active: boolean }): ReactNode {
  const connection = useConnection(connectionOf(tab));
  const element = useRef<HTMLDivElement>(null);
  const unsaved = useHasUnsavedChanges(tab);
  const { label, icon: Icon, hint, tooltip = label } = tabKindOf(tab).appearance(tab, connection?.name ?? '');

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
    shortcut: active ? shortcutLabel('$mod+W') : undefined,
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
        title={tooltip}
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
