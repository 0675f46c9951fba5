// No transaction can hold some writes, such as a drop or an import. The main process refuses them while one is open,
// and these functions let a dialog say so before anything is filled in.
import { whyPrivilegeIsMissing, type RequiredPrivilege } from '../../../shared/capabilities/privileges';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import type { TransactionInfo } from '../../../shared/contract/transactions';
import { READ_ONLY } from '../../../shared/policy/policy';
import { capabilitiesNow, useCapabilities } from '../connections/capabilities';
import { findConnection, useConnection } from '../connections/connection-store';
import { transactionOf, useTransaction } from '../transactions/transaction-store';

function reasonFor(what: string, connection?: ConnectionInfo, transaction?: TransactionInfo): string | undefined {
  if (connection?.policy.readOnly) return READ_ONLY;
  if (!transaction) return undefined;
  const wayOut = transaction.phase === 'open' ? 'Commit or abort the open one' : 'Settle the one in the bar';
  return `${what} cannot be part of a transaction. ${wayOut} first.`;
}

/**
 * Says why such a write cannot be made now, if it cannot. `what` begins the sentence: "An import". `need` is what the
 * account must be allowed.
 */
export function whyUnjournaledIsBarred(
  connectionId: string,
  what: string,
  need?: RequiredPrivilege,
): string | undefined {
  const unmet = need && whyPrivilegeIsMissing(capabilitiesNow(connectionId)?.privileges, need);
  return reasonFor(what, findConnection(connectionId), transactionOf(connectionId)) ?? unmet;
}

/** This is `whyUnjournaledIsBarred` as a hook, kept up to date. */
export function useWhyUnjournaledIsBarred(
  connectionId: string,
  what: string,
  need?: RequiredPrivilege,
): string | undefined {
  const privileges = useCapabilities(connectionId)?.privileges;
  const unmet = need && whyPrivilegeIsMissing(privileges, need);
  return reasonFor(what, useConnection(connectionId), useTransaction(connectionId)) ?? unmet;
}
