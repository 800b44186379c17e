// The names of a clean table's columns, in words.

const NAMES = {
  "": "Figures under each heading",
  sounding_m: "Sounding, m",
  ullage_m: "Ullage, m",
  level_m: "Level, m",
  volume_m3: "Volume, m³",
  volume_correction_m3: "Volume correction, m³",
  level_correction_m: "Level correction, m",
  lcg_m: "LCG, m",
  tcg_m: "TCG to starboard, m",
  vcg_m: "VCG, m",
  inertia_m4: "Inertia, m⁴",
  grain_moment_m4: "Grain moment, m⁴",
  draft_m: "Draft, m",
  trim_m: "Trim, m",
  displacement_t: "Displacement, t",
  lcb_m: "LCB, m",
  vcb_m: "VCB, m",
  lcf_m: "LCF, m",
  km_m: "KM, m",
  mct_tm_cm: "MCT, t·m/cm",
  tpc_t_cm: "TPC, t/cm",
  angle_deg: "Angle, °",
  area_m2: "Area, m²",
  centroid_z_m: "Centre above the keel, m",
  least_gm_m: "Least GM, m",
  most_kg_m: "Greatest KG, m",
  x_m: "Position, m",
  x_aft_m: "Aft end, m",
  x_fore_m: "Fore end, m",
  mass_t: "Mass, t",
  mode: "Sea or harbour",
  shear_min_kn: "Least shear, kN",
  shear_max_kn: "Greatest shear, kN",
  sagging_knm: "Sagging, kN·m",
  hogging_knm: "Hogging, kN·m",
};

/** Such as "Volume, m³ at trim -1". */
export function nameOf(column) {
  const [name, attitude] = column.split("@");
  const words = Object.hasOwn(NAMES, name) ? NAMES[name] : name;
  return attitude ? `${words} at ${attitude.replace("=", " ")}` : words;
}
