// This file puts the driver's refusal of a server's wire version into the version numbers that people know.
import { splitAddress } from '../../../shared/connections/addresses';
import type { ErrorData } from '../../../shared/errors';

/** Each release stands at the index of its wire version. */
const RELEASES = ['2.4 or older', '2.6', '2.6', '3.0', '3.2', '3.4', '3.6', '4.0', '4.2', '4.4'];
const REFUSAL = /^Server at (\S+) reports (maximum|minimum) wire version (\d+).*\(MongoDB ([\d.]+)\)/;

function adviceFor(address: string, least: string): string {
  const host = splitAddress(address).host.toLowerCase();
  if (/\.(cosmos|documents)\.azure\.(com|cn|us)$/.test(host))
    return `This is an address of Azure Cosmos DB. Raise the account’s MongoDB API version to ${least} or later.`;
  if (/\.docdb(-elastic)?\.amazonaws\.com(\.cn)?$/.test(host))
    return `This is an address of Amazon DocumentDB. It needs an engine version that answers as MongoDB ${least} or later.`;
  return 'Upgrade the server, or use a tool with an older driver for it.';
}

/** Returns undefined for an error that is not about the server's version. */
export function explainVersion({ message }: Error): Pick<ErrorData, 'name' | 'message' | 'hint'> | undefined {
  const [, address, bound, wireVersion, limit = ''] = REFUSAL.exec(message) ?? [];
  if (!address) return undefined;
  const name = 'ServerVersion';
  if (bound === 'minimum')
    return {
      name,
      message: `${address} is newer than Sextant’s driver, which knows MongoDB up to ${limit}.`,
      hint: 'It needs a newer Sextant.',
    };
  const release = RELEASES[Number(wireVersion)] ?? `of wire version ${wireVersion}`;
  return {
    name,
    message: `${address} answers as MongoDB ${release}, and Sextant’s driver needs ${limit} or later.`,
    hint: adviceFor(address, limit),
  };
}
