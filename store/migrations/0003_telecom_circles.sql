-- +goose Up
INSERT INTO telecom_circles (id, code, name, category, population_tier, created_at, updated_at)
SELECT *, now(), now() FROM (VALUES
  ('area_01mabqy8hkfd0v4rkfp28k2m00', 'DELHI', 'Delhi', 'METRO', 'METRO'),
  ('area_01mabqy8hkfd0v4rkfp28k2m01', 'MUMBAI', 'Mumbai', 'METRO', 'METRO'),
  ('area_01mabqy8hkfd0v4rkfp28k2m02', 'KOLKATA', 'Kolkata', 'METRO', 'METRO'),
  ('area_01mabqy8hkfd0v4rkfp28k2m03', 'AP', 'Andhra Pradesh', 'A', 'LARGE'),
  ('area_01mabqy8hkfd0v4rkfp28k2m04', 'GUJARAT', 'Gujarat', 'A', 'MEDIUM'),
  ('area_01mabqy8hkfd0v4rkfp28k2m05', 'KARNATAKA', 'Karnataka', 'A', 'MEDIUM'),
  ('area_01mabqy8hkfd0v4rkfp28k2m06', 'MAHARASHTRA', 'Maharashtra', 'A', 'LARGE'),
  ('area_01mabqy8hkfd0v4rkfp28k2m07', 'TN', 'Tamil Nadu', 'A', 'LARGE'),
  ('area_01mabqy8hkfd0v4rkfp28k2m08', 'HARYANA', 'Haryana', 'B', 'MEDIUM'),
  ('area_01mabqy8hkfd0v4rkfp28k2m09', 'KERALA', 'Kerala', 'B', 'MEDIUM'),
  ('area_01mabqy8hkfd0v4rkfp28k2m0a', 'MPCG', 'Madhya Pradesh and Chhattisgarh', 'B', 'LARGE'),
  ('area_01mabqy8hkfd0v4rkfp28k2m0b', 'PUNJAB', 'Punjab', 'B', 'MEDIUM'),
  ('area_01mabqy8hkfd0v4rkfp28k2m0c', 'RAJASTHAN', 'Rajasthan', 'B', 'LARGE'),
  ('area_01mabqy8hkfd0v4rkfp28k2m0d', 'UP_EAST', 'UP East', 'B', 'LARGE'),
  ('area_01mabqy8hkfd0v4rkfp28k2m0e', 'UP_WEST', 'UP West', 'B', 'LARGE'),
  ('area_01mabqy8hkfd0v4rkfp28k2m0f', 'WB', 'West Bengal', 'B', 'LARGE'),
  ('area_01mabqy8hkfd0v4rkfp28k2m0g', 'ASSAM', 'Assam', 'C', 'MEDIUM'),
  ('area_01mabqy8hkfd0v4rkfp28k2m0h', 'BIHAR', 'Bihar', 'C', 'LARGE'),
  ('area_01mabqy8hkfd0v4rkfp28k2m0j', 'HP', 'Himachal Pradesh', 'C', 'SMALL'),
  ('area_01mabqy8hkfd0v4rkfp28k2m0k', 'JK', 'Jammu and Kashmir', 'C', 'SMALL'),
  ('area_01mabqy8hkfd0v4rkfp28k2m0m', 'NE', 'North East', 'C', 'SMALL'),
  ('area_01mabqy8hkfd0v4rkfp28k2m0n', 'ODISHA', 'Odisha', 'C', 'MEDIUM')
) circles;
