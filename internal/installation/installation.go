// Package installation has what anybody may know of a server's settings.
package installation

// Installation is all of it.
type Installation struct {
	Registration RegistrationMode
	MapTiles     *MapTiles
	SamplePeople []*SamplePerson
}

// RegistrationMode is the setting's value, in capitals.
type RegistrationMode string

// MapTiles is a tile server.
type MapTiles struct{ URL, Attribution string }

// SamplePerson is one of the sample's sign-ins.
type SamplePerson struct{ Email, Description string }
