/** A pricing service: a pool, three commands and a public route. */
@NullMarked
package com.example.pricing;

import org.jspecify.annotations.NullMarked;
