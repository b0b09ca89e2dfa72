/** The functions of other packages that copy an instance into a plain object. Most keep its prototype. */

export interface Copier {
  /** It copies its other arguments into the first. */
  readonly hasTarget?: boolean;
  /** It makes plain copies of the instances inside as well. */
  readonly isDeep?: boolean;
}

interface PackagedCopier extends Copier {
  /** The folder in node_modules that declares it. */
  readonly from: string;
  /** Left out if nothing else is declared there. */
  readonly names?: readonly string[];
}

export const COPIERS: readonly PackagedCopier[] = [
  { from: "@types/lodash", names: ["assign", "merge"], hasTarget: true },
  { from: "deepmerge", names: ["deepmerge"], isDeep: true },
  { from: "just-clone", isDeep: true },
  { from: "mobx", names: ["toJS"] },
  { from: "nanoclone", isDeep: true },
  { from: "remeda", names: ["clone"], isDeep: true },
  { from: "rfdc", isDeep: true },
];

/** What programs call them. Only calls of such a name are worth a question to the checker. */
export const COPIER_NAME = /assign|clone|copy|merge|rfdc|toJS/i;

export const declaresCopier = (fileName: string): boolean =>
  COPIERS.some(({ from }) => fileName.includes(`/node_modules/${from}/`));
