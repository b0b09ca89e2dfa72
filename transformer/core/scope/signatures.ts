/** What the types of callees say about deferring. Each type is asked about once for a program. */
import { defersAny, merge, type Pattern, patternOf } from "../tags/patterns.js";
import { isIntrinsic, type TagIndex } from "../tags/tag-index.js";
import { labelOf } from "../typescript/tree.js";
import type { Compiler, Node, Signature, SignatureKind, Type } from "../typescript/types.js";

export interface Callable {
  /** Defers wherever any overload of any alternative does. */
  readonly pattern: Pattern;
  /** It is one type whose overloads differ, so that the resolved one decides. */
  readonly overloaded: boolean;
  /** The runtime function that it is the type of, if the compiler replaces that one. */
  readonly intrinsic: string | undefined;
}

export interface Signatures {
  of(types: readonly Type[], kind: SignatureKind): Callable[];
  /** For a function whose type is just these signatures. */
  ofDeclarations(declarations: readonly Node[]): Callable;
  /** The empty pattern if the signature has no tag. */
  pattern(signature: Signature | undefined): Pattern;
}

export function createSignatures(compiler: Compiler, tagIndex: TagIndex): Signatures {
  const { syntax } = compiler;
  const known = { call: new Map<Type, Callable>(), construct: new Map<Type, Callable>() };
  const declarationOf = (signature: Signature | undefined): Node | undefined =>
    signature && compiler.checker.declarationOf(signature, tagIndex.files);

  function patternAt(declaration: Node | undefined): Pattern {
    const found = declaration ? patternOf(syntax, tagIndex, declaration) : "";
    return defersAny(found) ? found : "";
  }

  const intrinsicOf = (declaration: Node | undefined): string | undefined =>
    tagIndex.hasIntrinsics && isIntrinsic(syntax, declaration)
      ? labelOf(syntax, declaration)
      : undefined;

  function describe(alternatives: readonly (readonly (Node | undefined)[])[]): Callable {
    const callable = alternatives.filter((signatures) => signatures.length);
    const all = callable.flat();
    const patterns = all.map(patternAt);
    return {
      pattern: patterns.reduce(merge, ""),
      overloaded: callable.length === 1 && new Set(patterns).size > 1,
      intrinsic: all.length === 1 ? intrinsicOf(all[0]) : undefined,
    };
  }

  return {
    pattern: (signature) => patternAt(declarationOf(signature)),
    ofDeclarations: (declarations) => describe([declarations]),
    of(types, kind) {
      const cache = known[kind];
      const unseen = [...new Set(types)].filter((type) => !cache.has(type));
      (unseen.length ? compiler.checker.signaturesOf(unseen, kind) : []).forEach(
        (alternatives, index) => {
          cache.set(
            unseen[index]!,
            describe(alternatives.map((signatures) => signatures.map(declarationOf))),
          );
        },
      );
      return types.map((type) => cache.get(type)!);
    },
  };
}
