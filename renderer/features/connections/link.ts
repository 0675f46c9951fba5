import { withoutSsh } from '../../../shared/connections/ssh';
import { formatUri, parseUri } from '../../../shared/connections/uri';
import { messageOf } from '../../../shared/errors';
import { notifyFailure } from '../../ui/toasts';
import { editConnection } from './connection-actions';

/** A link comes from a stranger, so it cannot set up an SSH login or vouch for a host key. */
export function openLink(link: string): void {
  try {
    editConnection(undefined, formatUri(withoutSsh(parseUri(link))));
  } catch (error) {
    notifyFailure(`The link cannot be opened. ${messageOf(error)}`);
  }
}
