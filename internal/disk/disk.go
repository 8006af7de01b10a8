// Package disk tells how full a disk is.
package disk

import (
	"fmt"
	"syscall"
)

// Space is that of one file system, in bytes.
type Space struct{ Free, Total uint64 }

// SpaceAt returns that of the file system which holds the path.
func SpaceAt(path string) (Space, error) {
	var stat syscall.Statfs_t
	if err := syscall.Statfs(path, &stat); err != nil {
		return Space{}, fmt.Errorf("read the free space at %s: %w", path, err)
	}
	block := uint64(stat.Bsize)
	return Space{Free: stat.Bavail * block, Total: stat.Blocks * block}, nil
}

// IsLow reports whether what is left should be kept for the database and for stored files: 1 GiB, or a tenth of a small disk.
func (s Space) IsLow() bool { return s.Free < min(1<<30, s.Total/10) }

// IsFull reports whether writes are about to fail: 64 MiB are left, or a twentieth of a small disk.
func (s Space) IsFull() bool { return s.Free < min(64<<20, s.Total/20) }
