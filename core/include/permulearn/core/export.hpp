#pragma once

/// Marks what a shared library exports. Everything else in it is hidden.
#define PERMULEARN_EXPORT [[gnu::visibility("default")]]
