// Each step of reaching each server, and what to do about the first that fails.

export const stepNames = ['DNS', 'TCP', 'TLS', 'Handshake', 'Login'] as const;
export type StepName = (typeof stepNames)[number];

export interface Step {
  state: 'ok' | 'failed' | 'skipped';
  detail: string;
}

export interface Fix {
  text: string;
  /** The option whose change would do it. */
  set?: readonly [name: string, value: string];
}

export interface CheckedHost {
  address: string;
  origin: 'SRV record' | 'SSH' | 'proxy' | 'seed' | 'advertised';
  /** A step that was not reached is absent. */
  steps: Partial<Record<StepName, Step>>;
  fix?: Fix;
}

const tlsFixes: readonly (readonly [RegExp, string])[] = [
  [/altnames|does not match/i, 'The certificate is for another name. Connect by a name that it lists.'],
  [
    /has expired|not yet valid/i,
    'The certificate has expired or is not yet valid. Renew it, or check this computer’s clock.',
  ],
  [
    /self.signed|unable to (get|verify)/i,
    'The server’s certificate is not trusted. Under TLS, give the file of the authority that signed it (tlsCAFile).',
  ],
  [
    /bad.decrypt|bad.password|interrupted or cancelled/i,
    'The client key is encrypted, and its password is missing or wrong.',
  ],
  [
    /alert.*(certificate|unknown.ca|handshake)|certificate.required/i,
    'The server wants a client certificate from an authority that it trusts (tlsCertificateKeyFile).',
  ],
  [
    /no.start.line|key.values.mismatch|DECODER|PEM.routines/i,
    'The client certificate file must be PEM, and hold both the certificate and its private key.',
  ],
];

export function tlsFix(message: string): string | undefined {
  return tlsFixes.find(([pattern]) => pattern.test(message))?.[1];
}

export function unreachableMemberFix(address: string): string {
  const bare = /^[^.:[]+(:\d+)?$/.test(address) && !address.startsWith('localhost');
  const where = bare
    ? 'is a bare name, as Docker and Kubernetes give inside their own network'
    : 'cannot be reached from here';
  return `The replica set calls this member ${address}, which ${where}. Use a direct connection, an SSH tunnel into that network, or an entry in your hosts file.`;
}
