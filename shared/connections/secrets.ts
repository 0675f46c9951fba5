// This file handles the parts of a connection string that are never stored, shown or logged in the clear.
import { clientCertificateFileOf, mechanismOf } from './options';
import { secretNames, type SecretName, type Secrets } from './secret-names';
import { sshOf } from './ssh';
import { optionOf, optionsOf, withOption, type UriParts } from './uri';

function withSecret(parts: UriParts, name: SecretName, value: string): UriParts {
  return name === 'password' ? { ...parts, password: value } : withOption(parts, name, value);
}

/** Removes secrets that no current driver takes, such as `sslPass`, because they must not be stored or shown either. */
function withoutStraySecrets(parts: UriParts): UriParts {
  const isStray = ([name]: UriParts['options'][number]): boolean =>
    /pass|pwd|secret|token/i.test(name) &&
    !secretNames.some((known) => known !== 'password' && known.toLowerCase() === name.toLowerCase());
  return parts.options.some(isStray)
    ? { ...parts, options: parts.options.filter((option) => !isStray(option)) }
    : parts;
}

export function splitSecrets(parts: UriParts): { open: UriParts; secrets: Secrets } {
  const secrets: Secrets = {};
  let open = withoutStraySecrets(parts);
  for (const name of secretNames) {
    const copies = name === 'password' ? [parts.password] : optionsOf(parts, name);
    const value = copies.find((copy) =>
      name === 'authMechanismProperties' ? /SESSION_TOKEN/i.test(copy) : copy !== '',
    );
    if (!value) continue;
    secrets[name] = value;
    // Without its password, an SSH login would no longer show that it is by password.
    if (name === 'sshPassword') open = withOption(open, 'sshAuth', sshOf(open)?.auth ?? '');
    open = withSecret(open, name, '');
  }
  return { open, secrets };
}

export function namesOf(secrets: Secrets): SecretName[] {
  return secretNames.filter((name) => secrets[name]);
}

export function joinSecrets(open: UriParts, secrets: Secrets): UriParts {
  return namesOf(secrets).reduce((parts, name) => withSecret(parts, name, secrets[name] ?? ''), open);
}

export function maskSecrets(parts: UriParts): UriParts {
  return namesOf(splitSecrets(parts).secrets).reduce(
    (masked, name) => withSecret(masked, name, '*****'),
    withoutStraySecrets(parts),
  );
}

/** Returns false if the setting that the secret belongs to is not in the connection string. */
export function usesSecret(parts: UriParts, name: SecretName): boolean {
  switch (name) {
    case 'password':
      return parts.username !== '' && !/X509|GSSAPI|OIDC/.test(mechanismOf(parts));
    case 'tlsCertificateKeyFilePassword':
      return clientCertificateFileOf(parts) !== undefined;
    case 'proxyPassword':
      return optionOf(parts, 'proxyUsername') !== undefined;
    case 'authMechanismProperties':
      return mechanismOf(parts) === 'MONGODB-AWS' && parts.username !== '';
    case 'sshPassword':
      return sshOf(parts)?.auth === 'password';
    case 'sshKeyPassphrase':
      return sshOf(parts)?.auth === 'key';
  }
}

/** Returns the secrets that connecting requires. A key's passphrase is not among them, because a key may have none. */
export function neededSecrets(parts: UriParts): SecretName[] {
  return (['password', 'proxyPassword', 'sshPassword'] as const).filter((name) => usesSecret(parts, name));
}
