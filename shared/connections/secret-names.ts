export const secretNames = [
  'password',
  'tlsCertificateKeyFilePassword',
  'proxyPassword',
  'authMechanismProperties',
  'sshPassword',
  'sshKeyPassphrase',
] as const;
export type SecretName = (typeof secretNames)[number];
export type Secrets = Partial<Record<SecretName, string>>;

export const secretLabels: Readonly<Record<SecretName, string>> = {
  password: 'Password',
  tlsCertificateKeyFilePassword: 'Client key password',
  proxyPassword: 'Proxy password',
  authMechanismProperties: 'Session token, as AWS_SESSION_TOKEN:…',
  sshPassword: 'SSH password',
  sshKeyPassphrase: 'SSH key passphrase',
};
