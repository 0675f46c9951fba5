import { Tabs } from 'radix-ui';
import type { FocusEvent, ReactNode } from 'react';
import type { Choice } from './fields';
import { ErrorBoundary } from './states';

interface Props<T extends string> {
  label: string;
  value: T;
  pages: readonly Choice<T>[];
  onChange?: (value: T) => void;
  /** The content at the right of the tabs. */
  aside?: ReactNode;
  children: ReactNode;
}

/** After a click on a tab, Radix leaves the next keyboard focus on the list itself, where no key works. */
function focusSelected({ target, currentTarget }: FocusEvent<HTMLElement>): void {
  if (target === currentTarget) currentTarget.querySelector<HTMLElement>('[aria-selected=true]')?.focus();
}

export function PageTabs<T extends string>({ label, value, pages, onChange, aside, children }: Props<T>): ReactNode {
  return (
    <Tabs.Root className="fill" value={value} onValueChange={(next) => onChange?.(next as T)}>
      <div className="page-tabs">
        <Tabs.List aria-label={label} onFocus={focusSelected}>
          {pages.map((page) => (
            <Tabs.Trigger
              key={page.value}
              value={page.value}
              // Radix changes the page on the press, and on the focus. Here only the click gives the focus.
              onMouseDown={(event) => event.preventDefault()}
              onClick={({ currentTarget }) => {
                if (currentTarget !== document.activeElement) currentTarget.focus();
                else if (page.value !== value) onChange?.(page.value);
              }}
            >
              {page.label}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
        <span className="grow" />
        {aside}
      </div>
      <Tabs.Content className="fill" value={value} tabIndex={-1}>
        <ErrorBoundary key={value}>{children}</ErrorBoundary>
      </Tabs.Content>
    </Tabs.Root>
  );
}
