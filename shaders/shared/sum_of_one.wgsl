alias Value = u32;
