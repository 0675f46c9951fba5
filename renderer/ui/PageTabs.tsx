import { Tabs } from 'radix-ui';
import type { ReactNode } from 'react';
import type { Choice } from './fields';
import { Boundary } from './states';

interface Props<T extends string> {
  label: string;
  value: T;
  pages: readonly Choice<T>[];
  onChange?: (value: T) => void;
  /** Shown at the right of the tabs. */
  aside?: ReactNode;
  children: ReactNode;
}

export function PageTabs<T extends string>({ label, value, pages, onChange, aside, children }: Props<T>): ReactNode {
  return (
    <Tabs.Root className="fill" value={value} onValueChange={(next) => onChange?.(next as T)}>
      <div className="page-tabs">
        <Tabs.List aria-label={label}>
          {pages.map((page) => (
            <Tabs.Trigger key={page.value} value={page.value}>
              {page.label}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
        <span className="grow" />
        {aside}
      </div>
      <Tabs.Content className="fill" value={value} tabIndex={-1}>
        <Boundary key={value}>{children}</Boundary>
      </Tabs.Content>
    </Tabs.Root>
  );
}
