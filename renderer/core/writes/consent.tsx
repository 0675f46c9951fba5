import { cancelled } from '../../../shared/errors';
import { checkWritable } from '../../../shared/policy/policy';
import { confirmAction } from '../../ui/questions';
import { dismissOffers } from '../../ui/toasts';
import { findConnection } from '../connections/connection-store';
import { ProtectionBadge } from '../connections/ProtectionBadge';

/**
 * Call this before each write, with what the write does. On a production connection it asks, and rejects as cancelled
 * if the answer is no. It resolves with the `consent` that the write must carry.
 */
export function askConsent(connectionId: string, what: string): Promise<boolean> {
  return new Promise((resolve, reject) => {
    dismissOffers();
    const connection = findConnection(connectionId);
    if (connection) checkWritable(connection.policy, true);
    if (!connection?.policy.production) return resolve(false);
    confirmAction({
      title: `Write to ${connection.name}?`,
      body: (
        <>
          <ProtectionBadge policy={connection.policy} /> {what}.
        </>
      ),
      action: 'Write to production',
      run: () => resolve(true),
      onCancel: () => reject(cancelled()),
    });
  });
}
