import { requireFromPackage } from "../package.ts";

/** Hashed codes are written `scrypt$COST$SALT$DIGEST`. All but the digest is the recipe. */

const COST = 11;
const DIGEST_BYTES = 24;
const FORM = /^(scrypt\$(?:1[0-4])\$[\w-]{11,43})\$[\w-]{32}$/;

/** Loaded on demand: it takes memory that a house without hashed codes has no use for. */
function crypto(): typeof import("node:crypto") {
  return requireFromPackage("node:crypto") as typeof import("node:crypto");
}

/** Undefined if `hash` is not well formed. */
export function recipeOf(hash: string): string | undefined {
  return FORM.exec(hash)?.[1];
}

export function newRecipe(): string {
  return `scrypt$${COST}$${crypto().randomBytes(16).toString("base64url")}`;
}

function parametersOf(recipe: string): [salt: Buffer, length: number, options: { N: number }] {
  const [, cost, salt = ""] = recipe.split("$");
  return [Buffer.from(salt, "base64url"), DIGEST_BYTES, { N: 2 ** Number(cost) }];
}

export function hashCode(code: string, recipe: string): string {
  return `${recipe}$${crypto()
    .scryptSync(code, ...parametersOf(recipe))
    .toString("base64url")}`;
}

/** Works in Node's thread pool. A failure gives text that matches no hash. */
export function hashCodeInBackground(code: string, recipe: string): Promise<string> {
  return new Promise((resolve) => {
    crypto().scrypt(code, ...parametersOf(recipe), (error, digest) =>
      resolve(error ? "" : `${recipe}$${digest.toString("base64url")}`),
    );
  });
}

export function newTokenId(): string {
  return crypto().randomBytes(6).toString("hex");
}

export function fingerprint(text: string): string {
  return crypto().createHash("sha256").update(text).digest("hex").slice(0, 12);
}
