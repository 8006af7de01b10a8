-- +goose Up
INSERT INTO equipment_categories (id, name, name_key, serial_policy, photos_if_found, photos_if_not_found, required_specifications, built_in, created_at, updated_at)
SELECT id, name, lower(name), serial_policy, if_found::jsonb, if_not_found::jsonb, '[]', true, now(), now() FROM (VALUES
  ('eqcategory_01mabqy8hkfd0v4rkfp28k2m00', 'CABINET', 'REQUIRED', '["EQUIPMENT_FOUND", "EQUIPMENT_CONDITION"]', '["NOT_FOUND_AREA"]'),
  ('eqcategory_01mabqy8hkfd0v4rkfp28k2m01', 'CARDS', 'REQUIRED', '["EQUIPMENT_FOUND"]', '["NOT_FOUND_AREA"]'),
  ('eqcategory_01mabqy8hkfd0v4rkfp28k2m02', 'DXU', 'REQUIRED', '["EQUIPMENT_FOUND"]', '["NOT_FOUND_AREA"]'),
  ('eqcategory_01mabqy8hkfd0v4rkfp28k2m03', 'PSU', 'OPTIONAL', '["EQUIPMENT_FOUND"]', '["NOT_FOUND_AREA"]'),
  ('eqcategory_01mabqy8hkfd0v4rkfp28k2m04', 'IDM', 'OPTIONAL', '["EQUIPMENT_FOUND"]', '["NOT_FOUND_AREA"]'),
  ('eqcategory_01mabqy8hkfd0v4rkfp28k2m05', 'FCU', 'OPTIONAL', '["EQUIPMENT_FOUND"]', '["NOT_FOUND_AREA"]'),
  ('eqcategory_01mabqy8hkfd0v4rkfp28k2m06', 'DCCU', 'OPTIONAL', '["EQUIPMENT_FOUND"]', '["NOT_FOUND_AREA"]'),
  ('eqcategory_01mabqy8hkfd0v4rkfp28k2m07', 'PAU', 'OPTIONAL', '["EQUIPMENT_FOUND"]', '["NOT_FOUND_AREA"]'),
  ('eqcategory_01mabqy8hkfd0v4rkfp28k2m08', 'CXU', 'OPTIONAL', '["EQUIPMENT_FOUND"]', '["NOT_FOUND_AREA"]'),
  ('eqcategory_01mabqy8hkfd0v4rkfp28k2m09', 'OTHER', 'OPTIONAL', '["EQUIPMENT_FOUND"]', '[]')
) categories(id, name, serial_policy, if_found, if_not_found);

INSERT INTO equipment_models (id, category_id, name, name_key, specifications, built_in, created_at, updated_at)
SELECT models.id, c.id, models.name, lower(translate(models.name, ' -', '')), '[]', true, now(), now() FROM (VALUES
  ('model_01mabqy8hkfd0v4rkfp28k2m00', 'CABINET', 'RBS-2964'),
  ('model_01mabqy8hkfd0v4rkfp28k2m01', 'CABINET', 'RBS-2954'),
  ('model_01mabqy8hkfd0v4rkfp28k2m02', 'CABINET', 'RBS-2204'),
  ('model_01mabqy8hkfd0v4rkfp28k2m03', 'CABINET', 'RBS-2202'),
  ('model_01mabqy8hkfd0v4rkfp28k2m04', 'CARDS', 'EDRU 9P-03'),
  ('model_01mabqy8hkfd0v4rkfp28k2m05', 'CARDS', 'EDRU 9P-01'),
  ('model_01mabqy8hkfd0v4rkfp28k2m06', 'CARDS', 'DTRU'),
  ('model_01mabqy8hkfd0v4rkfp28k2m07', 'CARDS', 'DRU-900'),
  ('model_01mabqy8hkfd0v4rkfp28k2m08', 'DXU', 'DXU-31'),
  ('model_01mabqy8hkfd0v4rkfp28k2m09', 'DXU', 'DXU-23'),
  ('model_01mabqy8hkfd0v4rkfp28k2m0a', 'DXU', 'DXU-21'),
  ('model_01mabqy8hkfd0v4rkfp28k2m0b', 'PSU', 'PSU'),
  ('model_01mabqy8hkfd0v4rkfp28k2m0c', 'IDM', 'IDM'),
  ('model_01mabqy8hkfd0v4rkfp28k2m0d', 'FCU', 'FCU'),
  ('model_01mabqy8hkfd0v4rkfp28k2m0e', 'DCCU', 'DCCU'),
  ('model_01mabqy8hkfd0v4rkfp28k2m0f', 'PAU', 'PAU'),
  ('model_01mabqy8hkfd0v4rkfp28k2m0g', 'CXU', 'CXU'),
  ('model_01mabqy8hkfd0v4rkfp28k2m0h', 'OTHER', 'Other')
) models(id, category, name) JOIN equipment_categories c ON c.name = models.category;

INSERT INTO industries (id, name, created_at, updated_at) VALUES ('industry_01mabqy8hkfd0v4rkfp28k2m00', 'Telecom', now(), now());

INSERT INTO sectors (id, name, industry_id, created_at, updated_at)
SELECT *, 'industry_01mabqy8hkfd0v4rkfp28k2m00', now(), now() FROM (VALUES
  ('sector_01mabqy8hkfd0v4rkfp28k2m00', 'Mobile access'),
  ('sector_01mabqy8hkfd0v4rkfp28k2m01', 'Microwave transmission'),
  ('sector_01mabqy8hkfd0v4rkfp28k2m02', 'Fibre transmission'),
  ('sector_01mabqy8hkfd0v4rkfp28k2m03', 'Fixed broadband'),
  ('sector_01mabqy8hkfd0v4rkfp28k2m04', 'Core network'),
  ('sector_01mabqy8hkfd0v4rkfp28k2m05', 'Data centre'),
  ('sector_01mabqy8hkfd0v4rkfp28k2m06', 'Power'),
  ('sector_01mabqy8hkfd0v4rkfp28k2m07', 'Passive infrastructure')
) sectors;
