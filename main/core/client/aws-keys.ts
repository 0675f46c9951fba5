import type { AWSCredentials, MongoClientOptions } from 'mongodb';
import { mechanismOf } from '../../../shared/connections/options';
import { optionOf, withOption, type UriParts } from '../../../shared/connections/uri';

/**
 * The driver takes no AWS keys in a connection string, although other tools write them there. Without keys the AWS
 * SDK looks where it always does: the environment, the profiles in ~/.aws, and the instance's role.
 */
export function withAwsKeys(parts: UriParts): [UriParts, MongoClientOptions] {
  if (mechanismOf(parts) !== 'MONGODB-AWS') return [parts, {}];
  const { username: accessKeyId, password: secretAccessKey } = parts;
  const sessionToken = /AWS_SESSION_TOKEN:([^,]*)/i.exec(optionOf(parts, 'authMechanismProperties') ?? '')?.[1];
  let chain: Promise<() => Promise<AWSCredentials>> | undefined;
  const askSdk = async (): Promise<AWSCredentials> => {
    chain ??= import('@aws-sdk/credential-provider-node').then((sdk) => sdk.defaultProvider());
    return (await chain)();
  };
  const provider = async (): Promise<AWSCredentials> =>
    accessKeyId ? { accessKeyId, secretAccessKey, sessionToken } : askSdk();
  return [
    { ...withOption(parts, 'authMechanismProperties', ''), username: '', password: '' },
    { authMechanismProperties: { AWS_CREDENTIAL_PROVIDER: provider } },
  ];
}
