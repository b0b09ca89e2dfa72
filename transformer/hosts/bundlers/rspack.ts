import lazyval from "./webpack.js";

export = lazyval;
