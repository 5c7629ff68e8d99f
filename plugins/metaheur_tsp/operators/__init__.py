"""The common operators on tours: constructors, local searches, kicks and candidate lists."""
