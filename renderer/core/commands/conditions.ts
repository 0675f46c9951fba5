// Many menu items have one of these as their `when`.
import { isOpen } from '../connections/connection-store';
import type { Places } from '../registry/command';

export function whenOpen({ connection }: Places['connection']): boolean {
  return isOpen(connection);
}

export function whenWritable({ connection }: Places['connection']): boolean {
  return isOpen(connection) && !connection.policy.readOnly;
}
