import type { ReactNode } from 'react';
import { call } from '../../ipc';
import { Checkbox } from '../../ui/fields';
import { notify, notifyFailure } from '../../ui/toasts';
import { useInspection } from './inspection';

export function ValuesToggle(): ReactNode {
  const { source, overview, refresh } = useInspection();
  // A client that has ended sends nothing more whose values could be kept.
  if (source.kind !== 'log' && !overview.live && !overview.values) return null;
  const change = (values: boolean): void => {
    call('cluster.keepValues', { source, values }).then(refresh, notifyFailure);
    if (values && source.kind !== 'log') notify('Commands keep their values from now on');
  };
  return (
    <span
      className="small values-toggle"
      title="Keep the values of filters and errors, in exports too. Credentials are never kept."
    >
      <Checkbox label="Values" checked={overview.values} onChange={change} />
    </span>
  );
}
