// The parts of a connection string that are never stored, shown or logged in the clear.
import { secretNames, type SecretName, type Secrets } from './secret-names';
import { optionOf, withOption, type UriParts } from './uri';

function withSecret(parts: UriParts, name: SecretName, value: string): UriParts {
  return name === 'password' ? { ...parts, password: value } : withOption(parts, name, value);
}

export function splitSecrets(parts: UriParts): { open: UriParts; secrets: Secrets } {
  const secrets: Secrets = {};
  let open = parts;
  for (const name of secretNames) {
    const value = name === 'password' ? parts.password : optionOf(parts, name);
    if (!value || (name === 'authMechanismProperties' && !/SESSION_TOKEN/i.test(value))) continue;
    secrets[name] = value;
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
  return namesOf(splitSecrets(parts).secrets).reduce((masked, name) => withSecret(masked, name, '*****'), parts);
}
