import { z } from 'zod';
import { regExpError } from '../../../errors/regexp-error.ts';
import { confidential, flag, integer, list, oneOrMore, text } from '../../../model/options.ts';
import { isUserName } from '../../ssh/destination.ts';

const pattern = z.string().superRefine((source, context) => {
  const error = regExpError(source);
  if (error) context.addIssue(error);
});
// As a number an account loses its leading zeros, and AWS shows it with hyphens.
const owner = text(
  z
    .string()
    .regex(
      /^(\d{1,12}|\d{4}-\d{4}-\d{4}|self|amazon|aws-marketplace)$/,
      'expected an account number, "self" or "amazon"',
    ),
).transform((written) => (/^\d/.test(written) ? written.replaceAll('-', '').padStart(12, '0') : written));

export const ec2Options = z
  .object({
    instanceType: text().describe('The EC2 instance type, such as c7i.xlarge.'),
    ami: text(z.string().regex(/^ami-\w+$/, 'expected the id of an image, such as ami-0123456789abcdef0'))
      .optional()
      .meta({
        title: 'Image',
        common: true,
        description:
          'The id of the AMI to start. Leave it out to choose an image by its owner and a pattern.',
      }),
    validAmiOwners: oneOrMore(owner).optional().meta({
      title: 'Owners of the image',
      description: 'The accounts whose images may be used. The default is your own account.',
    }),
    validAmiLocationRegex: text(pattern).optional().meta({
      title: 'Pattern of the image',
      description:
        "A regular expression for the start of an image's location or name. The match that sorts last is used. If the pattern has a group, images are sorted by the first group.",
    }),
    region: text().optional().meta({
      common: true,
      description: "The AWS region. The default is the region that AWS's own tools would use.",
    }),
    keypairName: text()
      .optional()
      .meta({ title: 'Key pair', common: true, description: 'The name of the key pair in EC2.' }),
    identityFile: text().optional().meta({
      common: true,
      description:
        "The file with the key pair's private key. Leave it out if ssh would find the key by itself.",
    }),
    user: text(z.string().refine(isUserName, 'expected a user name'))
      .default('ec2-user')
      .meta({ common: true, description: "The image's account for SSH, such as ubuntu or admin." }),
    port: integer(1, 65_535).default(22).describe("The port of the image's SSH server."),
    securityName: list(text()).default([]).meta({
      title: 'Security groups',
      common: true,
      description: 'The names or ids of the groups, which must allow SSH from the master.',
    }),
    subnet: text().optional().describe('The id of the subnet. Without it, the default VPC is used.'),
    elasticIp: text(z.string().regex(z.regexes.ipv4, 'expected an IPv4 address')).optional().meta({
      title: 'Elastic IP',
      description:
        'An Elastic IP address of yours that no other machine uses. It requires "maxInstances" to be 1.',
    }),
    privateAddress: flag().default(false).meta({
      title: 'Connect to its private address',
      description: 'Use this if the master is in the same network as the instances.',
    }),
    tags: z
      .record(z.string(), text())
      .default({})
      .describe('Tags for each instance, in addition to the tags that the farm sets.'),
    identifier: confidential().optional().meta({
      title: 'Access key id',
      description: "Without it, the keys come from AWS's default credential chain.",
    }),
    secretIdentifier: confidential().optional().meta({
      title: 'Secret access key',
      description: 'Store it as a secret, and write %(secret:name)s here.',
    }),
    awsIdFilePath: text().optional().meta({
      title: 'File with the keys',
      description:
        'A file with the access key id on its first line, and the secret access key on its second.',
    }),
    profile: text().optional().describe('The profile in ~/.aws/config to use.'),
    endpoint: z
      .url({ protocol: /^https?$/, error: 'expected an http or https URL' })
      .optional()
      .describe("The URL of an EC2 API to use instead of the region's endpoint."),
  })
  .superRefine((options, context) => {
    const addError = (option: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [option], message });
    const isSearched = options.validAmiOwners !== undefined || options.validAmiLocationRegex !== undefined;
    if (options.ami === undefined && !isSearched)
      context.addIssue('give "ami", or else "validAmiOwners" or "validAmiLocationRegex"');
    if (options.ami !== undefined && isSearched)
      addError('ami', 'give an image by its id or by a search, not both');
    if ((options.identifier === undefined) !== (options.secretIdentifier === undefined))
      addError(
        options.identifier === undefined ? 'secretIdentifier' : 'identifier',
        'give both "identifier" and "secretIdentifier"',
      );
    if (options.elasticIp !== undefined && 'maxInstances' in options && options.maxInstances !== 1)
      addError('elasticIp', 'an address fits one instance. Remove it, or "maxInstances"');
  })
  .meta({
    title: 'EC2',
    description: 'Machines that are started on demand in Amazon EC2, and reached by SSH.',
  });

export type Ec2Options = z.infer<typeof ec2Options>;
