//! Plane boundaries and locally refined prismatic space-time meshes on them.
