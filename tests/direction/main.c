/* Only the linking matters: see CMakeLists.txt. */
int main(void)
{
	return 0;
}
