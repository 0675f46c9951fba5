// The steps of reaching a server, in order. A checkup tries each, and suggests a fix for the first that fails.

export const stepNames = ['DNS', 'TCP', 'TLS', 'Handshake', 'Login'] as const;
export type StepName = (typeof stepNames)[number];

export interface CheckStep {
  state: 'ok' | 'failed' | 'skipped';
  detail: string;
}

export interface SuggestedFix {
  text: string;
  /** The change to a connection option that would fix the problem. */
  set?: readonly [name: string, value: string];
}

export interface CheckedHost {
  address: string;
  origin: 'SRV record' | 'SSH' | 'proxy' | 'seed' | 'advertised';
  /** A step that was not reached is absent. */
  steps: Partial<Record<StepName, CheckStep>>;
  fix?: SuggestedFix;
}

/** An alert means that the server rejected the client. In the other failures, the client rejected the server. */
const tlsFixes: readonly (readonly [RegExp, string])[] = [
  [/alert.certificate.expired/i, 'The server says that the client certificate has expired. Renew it.'],
  [
    /alert.*(certificate|unknown.ca)/i,
    'The server wants a client certificate from an authority that it trusts (tlsCertificateKeyFile).',
  ],
  [/alert.protocol.version|unsupported.protocol/i, 'The server has no version of TLS in common with Sextant.'],
  [
    /SSL routines.*alert/i,
    'The server refused the TLS handshake without saying why. Check its log, and its IP access list if it has one.',
  ],
  [/altnames/i, 'The certificate is for another name. Connect by a name that it lists.'],
  [
    /certificate (has expired|is not yet valid)/i,
    'The server’s certificate, or that of its authority, has expired or is not yet valid. Renew it, or check this computer’s clock.',
  ],
  [/certificate revoked/i, 'The server’s certificate has been revoked.'],
  [/\bCRL\b/, 'The revocation list (tlsCRLFile) is out of date, or is not from the server’s authority.'],
  [
    /self.signed certificate|unable to (get|verify)/i,
    'The server’s certificate is not trusted. Under TLS, give the file of the authority that signed it (tlsCAFile).',
  ],
];

export function tlsFix(message: string): string | undefined {
  return tlsFixes.find(([pattern]) => pattern.test(message))?.[1];
}

/**
 * Use this only for a member whose name is known to be at fault. A member that refuses a connection may simply be down.
 */
export function unreachableMemberFix(address: string): string {
  const isBare = /^[^.:[]+(:\d+)?$/.test(address) && !address.startsWith('localhost');
  const what = isBare
    ? 'a bare name such as Docker and Kubernetes give inside their own network'
    : 'which cannot be reached from here';
  return `The replica set calls this member ${address}, ${what}. Use a direct connection, an SSH tunnel into that network, or an entry in your hosts file.`;
}
