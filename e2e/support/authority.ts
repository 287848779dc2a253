import { mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';

const NEW_KEY = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1';
/** On Linux 0.0.0.0 leads to this machine, yet is not taken for loopback, where no proxy or check applies. */
const NAMES = 'DNS:*.company.test,IP:127.0.0.1,IP:0.0.0.0';

/** Makes a company's certificate authority in a folder, and with it `cert.pem` and `key.pem` for its servers. */
export async function makeAuthority(folder: string) {
  await mkdir(folder, { recursive: true });
  const openssl = (flags: string) => execa('openssl', `${NEW_KEY} ${flags}`.split(' '), { cwd: folder });
  await openssl('-subj /CN=Company -keyout authority.key -out authority.pem');
  const extensions = `-addext subjectAltName=${NAMES} -addext basicConstraints=CA:false`;
  await openssl(
    `-subj /CN=server -CA authority.pem -CAkey authority.key ${extensions} -keyout key.pem -out cert.pem`,
  );
  const [key, cert] = await Promise.all(['key.pem', 'cert.pem'].map((name) => readFile(join(folder, name))));
  return { file: join(folder, 'authority.pem'), server: { key, cert } };
}
