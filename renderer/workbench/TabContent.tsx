import { Unplug } from 'lucide-react';
import { Suspense, type ReactNode } from 'react';
import type { Tab } from '../../shared/contract/tabs/kinds';
import { ReconnectingBanner } from '../core/connections/connection-status';
import { useConnection } from '../core/connections/connection-store';
import { ProductionBanner } from '../core/connections/ProtectionBadge';
import { tabKindOf } from '../core/registry/registry';
import { Slot } from '../core/registry/Slot';
import { connectionOf } from '../core/tabs/tab-store';
import { Placeholder } from '../ui/states';

export function TabContent({ tab }: { tab: Tab }): ReactNode {
  const connection = useConnection(connectionOf(tab));
  if (!connection) return <Placeholder icon={Unplug} title="This tab’s connection is no longer saved" />;
  const { View } = tabKindOf(tab);
  return (
    <>
      <ProductionBanner connection={connection} />
      <ReconnectingBanner connection={connection} />
      <Slot name="tabBanner" connection={connection} />
      <Suspense>
        <View tab={tab} connection={connection} />
      </Suspense>
    </>
  );
}
