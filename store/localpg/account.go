package localpg

import (
	"errors"
	"fmt"
	"os"
	"os/user"
	"path/filepath"
	"strconv"
	"syscall"
)

// accountFor returns who runs PostgreSQL, or nil for this process's own user. PostgreSQL
// refuses to run as root.
func accountFor(cluster string) (*syscall.Credential, error) {
	if os.Geteuid() != 0 {
		return nil, nil //nolint:nilnil // No other account is the usual answer.
	}
	if info, err := os.Stat(cluster); err == nil {
		if owner, ok := info.Sys().(*syscall.Stat_t); ok && owner.Uid != 0 {
			return &syscall.Credential{Uid: owner.Uid, Gid: owner.Gid}, nil
		}
	}
	for _, name := range []string{"postgres", "nobody"} {
		found, err := user.Lookup(name)
		if err != nil {
			continue
		}
		uid, uidErr := strconv.ParseUint(found.Uid, 10, 32)
		gid, gidErr := strconv.ParseUint(found.Gid, 10, 32)
		return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}, errors.Join(uidErr, gidErr)
	}
	return nil, errors.New("PostgreSQL does not run as root, and there is no user named postgres or nobody to run it")
}

// admit lets the account pass through the data folder, which is ours to change, and checks
// the folders above it, which are not.
func admit(account *syscall.Credential, dataDir string) error {
	info, err := os.Stat(dataDir)
	if err != nil {
		return err
	}
	if err := os.Chmod(dataDir, info.Mode()|0o011); err != nil {
		return err
	}
	for folder := filepath.Dir(dataDir); folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		if !mayEnter(account, folder) {
			return fmt.Errorf("as root, Teleops runs PostgreSQL under an unprivileged user, who cannot enter %s: "+
				"choose a --data-dir outside it, such as /var/lib/teleops", folder)
		}
	}
	return nil
}

func mayEnter(account *syscall.Credential, folder string) bool {
	info, err := os.Stat(folder)
	if err != nil {
		return false
	}
	owner, _ := info.Sys().(*syscall.Stat_t)
	switch {
	case owner != nil && owner.Uid == account.Uid:
		return info.Mode()&0o100 != 0
	case owner != nil && owner.Gid == account.Gid:
		return info.Mode()&0o010 != 0
	default:
		return info.Mode()&0o001 != 0
	}
}
