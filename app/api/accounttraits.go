package api

// The mutations by which people change their own address and recovery codes.
func init() {
	traits["changeEmail"] = hashes
	traits["replaceRecoveryCodes"] = hashes
	traits["confirmEmailChange"] = public
}
