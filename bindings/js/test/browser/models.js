// Variations on the sample wall.

import { WALL } from "./project.js";

const withRecords = (records) => WALL.replace(/ENDSEC;\s*END-ISO/, `${records}\n$&`);

/** The site is moved to map coordinates that 32-bit floats would round by up to 0.25 m. */
export const FAR_WALL = withRecords(`
#9001=IFCCARTESIANPOINT((500000.123,5400000.456,300.));
#9002=IFCAXIS2PLACEMENT3D(#9001,$,$);`).replace("#14=IFCLOCALPLACEMENT($,#10)", "#14=IFCLOCALPLACEMENT($,#9002)");

/** Adds an open surface, #9004: one triangle at z = 5 that faces up. */
export const WALL_WITH_SHEET = withRecords(`
#9000=IFCCARTESIANPOINTLIST3D(((10.,0.,5.),(12.,0.,5.),(10.,2.,5.)));
#9001=IFCTRIANGULATEDFACESET(#9000,$,.F.,((1,2,3)),$);
#9002=IFCSHAPEREPRESENTATION(#12,'Body','Tessellation',(#9001));
#9003=IFCPRODUCTDEFINITIONSHAPE($,$,(#9002));
#9004=IFCBUILDINGELEMENTPROXY('1sRsbaPcbCR80000009004',#5,'Sheet',$,$,#22,#9003,$,$);`);

/** Adds mapped copies of the left window, in rows of 100 at 2 m apart from (10, 0, 0). Copy `n` is #(10000 + 4n + 3). */
export function wallWithWindows(count) {
  const copies = Array.from({ length: count }, (_, copy) => {
    const [id, globalId] = [10000 + 4 * copy, String(copy).padStart(22, "0")];
    return `#${id}=IFCCARTESIANPOINT((${10 + 2 * (copy % 100)}.,0.,${2 * Math.floor(copy / 100)}.));
#${id + 1}=IFCAXIS2PLACEMENT3D(#${id},$,$);
#${id + 2}=IFCLOCALPLACEMENT(#22,#${id + 1});
#${id + 3}=IFCWINDOW('${globalId}',#5,'Copy ${copy}',$,$,#${id + 2},#9005,$,$,$,$,$,$);`;
  });
  return withRecords(`
#9001=IFCREPRESENTATIONMAP(#10,#160);
#9002=IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#9,$,$);
#9003=IFCMAPPEDITEM(#9001,#9002);
#9004=IFCSHAPEREPRESENTATION(#12,'Body','MappedRepresentation',(#9003));
#9005=IFCPRODUCTDEFINITIONSHAPE($,$,(#9004));
${copies.join("\n")}`);
}
