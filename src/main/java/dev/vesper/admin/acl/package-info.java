/** The checks of permissions, and the ACL command. Internal. Only the storage thread runs it. */
package dev.vesper.admin.acl;
