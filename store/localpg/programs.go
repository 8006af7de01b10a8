package localpg

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
)

const oldestMajor = 15

// Where packages put PostgreSQL's server programs, which are seldom on the PATH.
var usualFolders = []string{
	"/usr/lib/postgresql/*/bin",
	"/usr/pgsql-*/bin",
	"/usr/local/pgsql/bin",
	"/opt/homebrew/opt/postgresql*/bin",
	"/usr/local/opt/postgresql*/bin",
	"/Applications/Postgres.app/Contents/Versions/*/bin",
}

var versionPattern = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)

// findPrograms returns the folder of the wanted major version, or of the newest if that is 0.
func findPrograms(ctx context.Context, given string, wanted int) (string, error) {
	folders := []string{folderOf(filepath.Join(given, "pg_ctl"))}
	if given == "" {
		folders = installedFolders()
	}
	best, bestMajor := "", 0
	for _, folder := range folders {
		major := majorOf(ctx, folder)
		if major >= oldestMajor && major > bestMajor && (wanted == 0 || major == wanted) {
			best, bestMajor = folder, major
		}
	}
	switch {
	case best != "":
		return filepath.Abs(best)
	case wanted != 0:
		return "", fmt.Errorf("the data folder was made by PostgreSQL %d, whose programs were not found: "+
			"install them, or name their folder with --postgres-bin", wanted)
	case given != "":
		return "", fmt.Errorf("%s holds no pg_ctl of PostgreSQL %d or newer", given, oldestMajor)
	}
	return "", errors.New("PostgreSQL 15 or newer was not found: install it, name its programs' folder with --postgres-bin, " +
		"or use a running server with --database-url")
}

func installedFolders() []string {
	var folders []string
	if path, err := exec.LookPath("pg_ctl"); err == nil {
		folders = append(folders, folderOf(path))
	}
	for _, pattern := range usualFolders {
		matches, _ := filepath.Glob(pattern)
		folders = append(folders, matches...)
	}
	return folders
}

// folderOf follows a link to pg_ctl into PostgreSQL's own folder, since the link's may lack the other programs.
func folderOf(pgCtl string) string {
	target, err := filepath.EvalSymlinks(pgCtl)
	if err != nil || filepath.Base(target) != "pg_ctl" { // Any other name is a wrapper, which goes by the name that it is called by.
		return filepath.Dir(pgCtl)
	}
	return filepath.Dir(target)
}

func majorOf(ctx context.Context, folder string) int {
	output, _ := exec.CommandContext(ctx, filepath.Join(folder, "pg_ctl"), "--version").Output()
	match := versionPattern.FindSubmatch(output)
	if match == nil {
		return 0
	}
	major, _ := strconv.Atoi(string(match[1]))
	return major
}

// Client returns the path of a program such as pg_dump, of a server's own major version if that is installed.
func Client(ctx context.Context, given, name string, major int) (string, error) {
	folders := []string{given}
	if given == "" { // That stays last, and stands for the PATH.
		folders = append(slices.DeleteFunc(installedFolders(), func(folder string) bool { return majorOf(ctx, folder) != major }), "")
	}
	for _, folder := range folders {
		if path, err := exec.LookPath(filepath.Join(folder, name)); err == nil {
			return path, nil
		}
	}
	return "", fmt.Errorf("%s was not found: install the client programs of PostgreSQL %d, or name their folder with --postgres-bin", name, major)
}
