import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

import { ROOT } from "./process.js";

/** The path of a program of UNPACKED_PACKAGES in scripts/lib/packages.sh, or of an installed one. */
export function unpacked(program) {
  const own = ["usr/bin", "usr/sbin"].map((folder) => join(ROOT, "build/unpacked", folder));
  const folders = [...own, ...process.env.PATH.split(delimiter), "/usr/sbin"];
  const path = folders.map((folder) => join(folder, program)).find(existsSync);

  if (!path) throw new Error(`there is no ${program}; scripts/test unpacks it`);
  return path;
}
