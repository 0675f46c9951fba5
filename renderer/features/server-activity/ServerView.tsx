import type { ReactNode } from 'react';
import type { ServerTab } from '../../../shared/contract/tabs/server-tab';
import type { TabProps } from '../../core/registry/tab-kind';
import { RegisteredPages } from '../../core/tabs/RegisteredPages';

export function ServerView({ tab, connection }: TabProps<ServerTab>): ReactNode {
  return <RegisteredPages tab={tab} connection={connection} label="Server views" />;
}
