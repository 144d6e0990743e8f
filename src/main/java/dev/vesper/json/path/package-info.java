/** JSONPath and Redis's legacy paths: parsing them, and finding what they match. Any thread. */
package dev.vesper.json.path;
