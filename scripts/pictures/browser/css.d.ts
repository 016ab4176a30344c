// esbuild bundles an imported style sheet, which has no exports.
declare module "*.css";
