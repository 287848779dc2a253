import { z } from 'zod';
import { messageOf } from '../../../errors/user-error.ts';
import { confidential, flag, integer, list, oneOrMore, text } from '../../../model/options.ts';
import { isUserName } from '../../ssh/destination.ts';

const pattern = z.string().superRefine((source, context) => {
  try {
    new RegExp(source);
  } catch (error) {
    context.addIssue(messageOf(error));
  }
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
    instanceType: text().describe('Such as c7i.xlarge.'),
    ami: text(z.string().regex(/^ami-\w+$/, 'expected the id of an image, such as ami-0123456789abcdef0'))
      .optional()
      .meta({ title: 'Image', common: true, description: 'Its AMI id. Or choose one by owner and pattern.' }),
    validAmiOwners: oneOrMore(owner)
      .optional()
      .meta({ title: 'Owners of the image', description: 'Your own account by default.' }),
    validAmiLocationRegex: text(pattern).optional().meta({
      title: 'Pattern of the image',
      description:
        "For an image's location or name. The last is taken, sorted by the first group if there is one.",
    }),
    region: text()
      .optional()
      .meta({ common: true, description: "By default the one that AWS's tools would use." }),
    keypairName: text().optional().meta({ title: 'Key pair', common: true, description: 'Its name in EC2.' }),
    identityFile: text()
      .optional()
      .meta({ common: true, description: "The pair's private key, unless ssh would find it." }),
    user: text(z.string().refine(isUserName, 'expected a user name'))
      .default('ec2-user')
      .meta({ common: true, description: "The image's account for SSH, such as ubuntu or admin." }),
    port: integer(1, 65_535).default(22).describe("Of the image's SSH server."),
    securityName: list(text()).default([]).meta({
      title: 'Security groups',
      common: true,
      description: 'Names or ids. They must let SSH in from the master.',
    }),
    subnet: text().optional().describe('Its id. The default VPC is used otherwise.'),
    elasticIp: text(z.string().regex(z.regexes.ipv4, 'expected an IPv4 address')).optional().meta({
      title: 'Elastic IP',
      description: 'An address of yours that no other machine has. Only with one instance at once.',
    }),
    privateAddress: flag().default(false).meta({
      title: 'Connect to its private address',
      description: "For a master in the instance's own network.",
    }),
    tags: z.record(z.string(), text()).default({}).describe("Added to the farm's own."),
    identifier: confidential()
      .optional()
      .meta({ title: 'Access key id', description: "By default, AWS's usual sources give the keys." }),
    secretIdentifier: confidential()
      .optional()
      .meta({ title: 'Secret access key', description: 'As %(secret:name)s.' }),
    awsIdFilePath: text().optional().meta({
      title: 'File with the keys',
      description: 'The id on its first line, and the secret on its second.',
    }),
    profile: text().optional().describe('Of ~/.aws/config.'),
    endpoint: z
      .url({ protocol: /^https?$/, error: 'expected an http or https URL' })
      .optional()
      .describe("In place of the region's own."),
  })
  .superRefine((options, context) => {
    const object = (option: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [option], message });
    const isSearched = options.validAmiOwners !== undefined || options.validAmiLocationRegex !== undefined;
    if (options.ami === undefined && !isSearched)
      context.addIssue('give "ami", or else "validAmiOwners" or "validAmiLocationRegex"');
    if (options.ami !== undefined && isSearched)
      object('ami', 'give an image by its id or by a search, not both');
    if ((options.identifier === undefined) !== (options.secretIdentifier === undefined))
      object(
        options.identifier === undefined ? 'secretIdentifier' : 'identifier',
        'give both "identifier" and "secretIdentifier"',
      );
    if (options.elasticIp !== undefined && 'maxInstances' in options && options.maxInstances !== 1)
      object('elasticIp', 'an address fits one instance. Remove it, or "maxInstances"');
  })
  .meta({
    title: 'EC2',
    description: 'Machines that are started on demand in Amazon EC2, and reached by SSH.',
  });

export type Ec2Options = z.infer<typeof ec2Options>;
