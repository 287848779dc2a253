import { type Call, type Rules, Untranslatable } from './call.ts';
import type { Fields } from './draft.ts';
import type { Value } from './recording.ts';
import { secret } from './templates.ts';
import { duration, number, pattern, text, texts } from './values.ts';

/** Buildbot's default for both an instance's key pair and its security group. */
const EC2_NAME = 'latent_buildbot_slave';
const ACCOUNT_DIGITS = 12;

function idleTime(value: Value): string {
  if (number(value) < 0) throw new Untranslatable('an idle machine is always stopped at some time');
  return duration(value);
}

function timeouts(call: Call): Fields {
  return {
    buildWaitTimeout: call.get('build_wait_timeout', idleTime),
    startTimeout: call.get('missing_timeout', duration),
  };
}

function ec2(call: Call): Fields {
  const instanceType = call.need('instance_type', text);
  call.say(
    'todo',
    'The master signs in to the instance by SSH. Give "user" and "identityFile", and an image with cloud-init.',
  );
  return {
    type: 'ec2',
    instanceType,
    ami: call.get('ami', text),
    // As a Python number, an account has lost its leading zeros.
    validAmiOwners: call
      .get('valid_ami_owners', texts)
      ?.map((owner) => owner.replace(/^\d+$/, (id) => id.padStart(ACCOUNT_DIGITS, '0'))),
    validAmiLocationRegex: call.get('valid_ami_location_regex', pattern),
    region: call.get('region', text),
    identifier: call.get('identifier', secret('aws-identifier')),
    secretIdentifier: call.get('secret_identifier', secret('aws-secret')),
    awsIdFilePath: call.get('aws_id_file_path', text),
    keypairName: call.get('keypair_name', text) ?? EC2_NAME,
    securityName: call.get('security_name', text) ?? EC2_NAME,
    elasticIp: call.get('elastic_ip', text),
    ...timeouts(call),
  };
}

function container(call: Call, fields: Fields): Fields {
  call.leaveOut(
    'note',
    ['command', 'masterFQDN', 'autopull', 'followStartupLogs'],
    'The master starts a shell in the container, and pulls the image if need be.',
  );
  return { ...fields, ...timeouts(call) };
}

export const latentWorkers: Rules<Fields> = {
  EC2LatentWorker: { positions: ['name', 'password', 'instance_type', 'ami'], translate: ec2 },
  DockerLatentWorker: {
    positions: ['name', 'password', 'docker_host', 'image', 'command', 'volumes'],
    translate: (call) =>
      container(call, {
        type: 'docker',
        image: call.need('image', text),
        program: call.get('docker_host', (host) => ['docker', '--host', text(host)]),
        volumes: call.get('volumes', texts),
      }),
  },
  KubeLatentWorker: {
    positions: ['name', 'image', 'namespace'],
    translate: (call) =>
      container(call, {
        type: 'kubernetes',
        image: call.peek('image') === undefined ? 'buildbot/buildbot-worker' : call.need('image', text),
        namespace: call.get('namespace', text),
      }),
  },
};
