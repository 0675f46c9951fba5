import type { ReactNode } from 'react';
import { usesTls } from '../../../shared/connections/options';
import { optionOf } from '../../../shared/connections/uri';
import { Checkbox } from '../../ui/fields';
import { OptionFile, OptionSecret, withOptions, type FormSection } from './option-fields';

const CHECKS = ['tlsInsecure', 'tlsAllowInvalidCertificates', 'tlsAllowInvalidHostnames'];
const DETAILS = [
  'tlsCAFile',
  'tlsCertificateKeyFile',
  'tlsCertificateFile',
  'tlsPrivateKeyFile',
  'tlsCertificateKeyFilePassword',
  ...CHECKS,
];
const cleared = (names: readonly string[]): Record<string, string> =>
  Object.fromEntries(names.map((name) => [name, '']));

export function TlsFields({ form }: { form: FormSection }): ReactNode {
  const { parts, onChange } = form;
  const tls = usesTls(parts);
  const certificateOption = optionOf(parts, 'tlsCertificateFile') ? 'tlsCertificateFile' : 'tlsCertificateKeyFile';
  const [insecure, anyCertificate, anyName] = CHECKS.map((name) => optionOf(parts, name) === 'true');
  const verified = !insecure && !anyCertificate;
  const named = !insecure && !anyName;
  const setChecks = (certificate: boolean, name: boolean): void =>
    onChange(
      withOptions(parts, {
        ...cleared(CHECKS),
        tlsAllowInvalidCertificates: certificate ? '' : 'true',
        tlsAllowInvalidHostnames: name ? '' : 'true',
      }),
    );
  return (
    <>
      <Checkbox
        label="Use TLS"
        checked={tls}
        onChange={(on) =>
          onChange(
            withOptions(parts, { ...(!on && cleared(DETAILS)), ssl: '', tls: on === parts.srv ? '' : String(on) }),
          )
        }
      />
      {tls && (
        <>
          <OptionFile form={form} name="tlsCAFile" label="Certificate authority" placeholder="The usual public ones" />
          <div className="field-grid client-certificate">
            <OptionFile
              form={form}
              name={certificateOption}
              label="Client certificate"
              placeholder="PEM, DER or .p12"
            />
            <OptionFile form={form} name="tlsPrivateKeyFile" label="Client key" placeholder="In the same file" />
            <OptionSecret form={form} name="tlsCertificateKeyFilePassword" label="Key password" />
          </div>
          <div className="row switches">
            <Checkbox
              label="Verify the server’s certificate"
              checked={verified}
              onChange={(on) => setChecks(on, named)}
            />
            <Checkbox label="Verify its host name" checked={named} onChange={(on) => setChecks(verified, on)} />
          </div>
          {!(verified && named) && (
            <p className="small waiting">Without both checks, anyone on the way can pose as the server.</p>
          )}
        </>
      )}
    </>
  );
}
