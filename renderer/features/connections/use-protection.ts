import { useState } from 'react';
import { seedsOf } from '../../../shared/connections/addresses';
import type { UriParts } from '../../../shared/connections/uri';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import { defaultPolicy, type Protection } from '../../../shared/policy/policy';
import {
  describeSharedProtection,
  protectedConnectionsTo,
  serversOf,
  withProtectionOf,
} from '../../../shared/policy/same-deployment';
import { useConnections } from '../../core/connections/connection-store';

export interface ProtectionForm {
  value: Protection;
  /** A sentence that names the connections from which the protection was inherited. */
  note?: string;
  onChange: (value: Protection) => void;
}

const settings: readonly (keyof Protection)[] = ['readOnly', 'production', 'journal'];

/** Each setting follows the connections that have a server in common with the form, until the user changes it. */
export function useProtection(connection: ConnectionInfo | undefined, parts: UriParts): ProtectionForm {
  const { connections } = useConnections();
  const [chosen, setChosen] = useState<Partial<Protection>>({});
  const others = connections.filter(({ id }) => id !== connection?.id);
  // A saved connection may differ on purpose from the connections that already share its servers.
  const alreadyShared = connection ? protectedConnectionsTo(serversOf(connection), others) : [];
  const newlyShared = protectedConnectionsTo(seedsOf(parts), others).filter((other) => !alreadyShared.includes(other));
  const value = { ...withProtectionOf(newlyShared, connection?.policy ?? defaultPolicy), ...chosen };
  const onChange = (next: Protection): void => {
    const changed = settings.filter((name) => next[name] !== value[name]);
    setChosen({ ...chosen, ...Object.fromEntries(changed.map((name) => [name, next[name]])) });
  };
  const note =
    newlyShared.length > 0 ? `This has a server in common with ${describeSharedProtection(newlyShared)}.` : undefined;
  return { value, note, onChange };
}
